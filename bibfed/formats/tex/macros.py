"""The macros that written BibTeX may use: LaTeX's own, and stand-ins for those of packages."""


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split())


TEXT_SYMBOLS = _names(
    "ss ae AE oe OE o O l L i j aa AA S P dh DH th TH dj DJ ng NG guillemotleft guillemotright "
    "quotedblbase quotesinglbase textquoteleft textquoteright textquotedblleft textquotedblright "
    "textexclamdown textquestiondown textdagger textdaggerdbl textbullet textperiodcentered "
    "textcopyright textregistered texttrademark textsterling texteuro textyen textcent textdegree "
    "textmu textperthousand textordfeminine textordmasculine textonehalf textonequarter "
    "textthreequarters textasciiacute textasciimacron textasciidieresis textellipsis"
)
LETTERS = _names(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta "
    "Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell wp Re Im aleph partial nabla infty prime imath "
    "jmath emptyset forall exists neg top bot triangle flat natural sharp clubsuit diamondsuit "
    "heartsuit spadesuit pm mp times div ast star circ bullet cdot cap cup vee wedge setminus "
    "oplus ominus otimes oslash odot dagger ddagger diamond bigcirc leq geq le ge ll gg sim simeq "
    "approx equiv propto asymp prec succ preceq succeq subset supset subseteq supseteq in ni perp "
    "parallel mid vdash dashv rightarrow leftarrow leftrightarrow Rightarrow Leftarrow "
    "Leftrightarrow uparrow downarrow nearrow searrow to gets land lor lnot"
)
"""Single characters of mathematics: the only macros that can be an argument without braces."""
SYMBOLS = _names(
    "neq ne cong notin hbar surd angle langle rangle lfloor rfloor lceil rceil mapsto models doteq "
    "longrightarrow longleftarrow longleftrightarrow Longrightarrow hookrightarrow iff "
    "rightleftharpoons sum prod int oint bigcup bigcap bigoplus bigotimes bigodot ldots cdots dots "
    "vdots ddots colon slash backslash vert Vert lbrace rbrace lbrack rbrack not dag ddag quad "
    "qquad thinspace sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan exp log ln "
    "lg lim liminf limsup max min sup inf det dim deg gcd hom ker arg Pr bmod "
    ", ; : ! { } | % & # _ $"
)
SWITCHES = _names("rm it bf sf tt cal displaystyle textstyle scriptstyle scriptscriptstyle /")
FONTS = _names("mathrm mathit mathbf mathsf mathtt mathcal mathnormal")
ACCENTS = _names("hat widehat tilde widetilde bar vec dot ddot check breve acute grave mathring")
TEXT_BOXES = _names(
    "text textrm textit textbf textsf texttt textsc textup textnormal emph mbox hbox"
)
TEXT_SWITCHES = _names("rm it bf sc sf tt em tiny scriptsize footnotesize small , ; % & # _")
SIZES = tuple(size + side for size in _names("big Big bigg Bigg") for side in ("", "l", "r"))
DELIMITERS = _names(
    r"( ) [ ] | . / < > \{ \} \| \langle \rangle \lfloor \rfloor \lceil \rceil \vert \Vert "
    r"\lbrace \rbrace"
)
COMMANDS = _names(
    "relax protect begin left right middle cite nocite label ref par newline linebreak hspace "
    "vspace raisebox vphantom hphantom fontencoding selectfont normalfont itshape bfseries scshape "
    "upshape rmfamily sffamily ttfamily sl textsl normalsize large Large allowbreak nobreak unskip "
    "ignorespaces boldmath space enspace nobreakspace TeX LaTeX LaTeXe textsuperscript "
    "textsubscript textendash textemdash textbackslash textbraceleft textbraceright textasciitilde "
    "textasciicircum textunderscore textless textgreater textbar textdollar textminus "
    "textquotesingle textrightarrow copyright pounds t newblock noindent kern hskip char over "
    "limits nolimits def let newcommand renewcommand providecommand"
)
"""Further macros of LaTeX itself that people type in entries."""
ARGUMENTS = {
    **dict.fromkeys((*FONTS, *ACCENTS), 1),
    **dict.fromkeys(_names("sqrt overline underline overrightarrow ensuremath pmod phantom"), 1),
    **dict.fromkeys(_names("mathop mathrel mathbin mathord"), 1),
    **dict.fromkeys(("frac", "stackrel"), 2),
}

_ABOUT = r"\mathrel{{\raise.4ex\hbox{{${}$}}\mkern-14mu\lower.6ex\hbox{{$\sim$}}}}"
MATH_STAND_INS = {
    **dict.fromkeys(("lesssim", "la", "lsim", "lessapprox"), _ABOUT.format("<")),
    **dict.fromkeys(("gtrsim", "ga", "gsim", "gtrapprox"), _ABOUT.format(">")),
    **dict.fromkeys(("degr", "arcdeg", "degree"), r"^\circ"),
    **dict.fromkeys(("Msun", "msun", "Msol"), r"M_\odot"),
    "square": r"\sqcap\mkern-12mu\sqcup",
    **dict(
        pair.split("=", 1)
        for pair in _names(
            r"sun=\odot earth=\oplus arcmin=^\prime arcsec=^{\prime\prime} micron=\mu\mathrm{m} "
            r"farcs=.\!\!^{\prime\prime} farcm=.\!^\prime fdg=.\!\!^\circ Lsun=L_\odot "
            r"Rsun=R_\odot leqslant=\leq geqslant=\geq lt=< gt=> varnothing=\emptyset "
            r"hslash=\hbar bigstar=\star thicksim=\sim thickapprox=\approx lvert=| rvert=| "
            r"implies=\Longrightarrow varkappa=\kappa iint=\int\!\!\int "
            r"mathbb=\mathbf{#1} mathfrak=\mathbf{#1} mathscr=\mathcal{#1} boldsymbol=#1 bm=#1 "
            r"pmb=#1 operatorname=\mathrm{#1} text=\mbox{#1} slashed=\not\!#1 "
            r"tfrac=\frac{#1}{#2} dfrac=\frac{#1}{#2} binom=#1\choose#2 "
            r"overset=\stackrel{#1}{#2} texname=\mathrm{#1}"
        )
    ),
}
"""What amsmath, amssymb and AASTeX define, in plain LaTeX. A document's own definitions win."""


TEXT_STAND_INS = {
    "href": r"\begingroup\catcode37=12 \catcode35=12 \plainhref",
    "ion": r"#1\,\textsc{\ifcat0#2\romannumeral#2\else#2\fi}",
    **dict.fromkeys(("enquote", "mkbibquote"), "``#1''"),
    **dict.fromkeys(("mkbibemph", "mkbibitalic"), r"\emph{#1}"),
    **dict.fromkeys(("path", "nolinkurl"), r"\url"),
    **dict.fromkeys(("textcolor", "foreignlanguage"), "#2"),
    **dict.fromkeys(("citep", "citet", "citealt", "citealp"), r"\cite"),
    "doi": r"doi: \url",
}
"""What packages define for use in text, in plain LaTeX."""
HIDDEN = dict.fromkeys(_names("noopsort noop sortname sorthelp color selectlanguage"), 1)
"""Macros that print nothing, and how many arguments each hides."""


def argument_count(name: str) -> int:
    """How many arguments a macro takes in a formula."""
    body = MATH_STAND_INS.get(name, "")
    return ARGUMENTS.get(name, ("#1" in body) + ("#2" in body))


def _provide(name: str, body: str) -> str:
    count = argument_count(name)
    body = body if count else rf"\ensuremath{{{body}}}"  # Astronomers type 5\arcsec in text too.
    return rf"\providecommand{{\{name}}}{f'[{count}]' if count else ''}{{{{{body}}}}}"


DEFINITIONS = {
    **{name: _provide(name, body) for name, body in MATH_STAND_INS.items()},
    # LaTeX's default font encoding lacks these characters.
    **{
        name: rf"\ProvideTextCommandDefault{{\{name}}}{{\UseTextSymbol{{T1}}{{\{name}}}}}"
        for name in _names(
            "dh DH th TH dj DJ ng NG guillemotleft guillemotright quotedblbase quotesinglbase"
        )
    },
    "k": r"\ProvideTextCommandDefault{\k}[1]{{\fontencoding{T1}\selectfont\k{#1}}}",
    # Only XeTeX and LuaTeX have \Umathchar.
    "unicodetext": r"\providecommand{\unicodetext}[2][?]{\ifdefined\Umathchar#2\else#1\fi}",
    "plainhref": r"\providecommand{\plainhref}[1]{\endgroup}",
    "url": r"\providecommand{\url}{\begingroup\catcode37=12 \catcode35=12 \plainurl}"
    r"\providecommand{\plainurl}[1]{\texttt{\detokenize{#1}}\endgroup}",
}
"""For each macro that plain LaTeX lacks, what a file's preamble must say."""
