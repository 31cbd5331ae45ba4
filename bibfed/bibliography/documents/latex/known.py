"""What the reader knows of LaTeX's packages: commands by kind, and macros in outline."""

CITATIONS = " ".join(
    (
        # LaTeX, cite, REVTeX, bibentry, and journals' classes
        "cite nocite @citex citen citenum citeonline onlinecite inlinecite bibentry newcite",
        "citeauthorname upcite refcite yrcite bstctlcite",
        # natbib
        "citet citep citealt citealp citeauthor citefullauthor citeyear citeyearpar",
        "Citet Citep Citealt Citealp Citeauthor citetalias citepalias",
        # biblatex
        "Cite parencite Parencite footcite Footcite footcitetext Footcitetext textcite Textcite",
        "smartcite Smartcite supercite autocite Autocite citetitle Citetitle citedate citeurl",
        "fullcite footfullcite notecite Notecite pnotecite Pnotecite fnotecite",
        # apacite and chicago
        "citeA citeN citeNP citeANP citeauthorNP citeyearNP nocitemeta",
        "shortcite shortciteA shortciteN shortciteNP shortciteANP shortciteauthor",
        "shortciteauthorNP fullciteA fullciteNP fullciteauthor fullciteauthorNP",
        # harvard
        "citeasnoun possessivecite citeaffixed",
        # csquotes
        "textcquote blockcquote hybridblockcquote displaycquote",
    )
)
"""Each takes a star, notes in brackets, and then keys."""

MULTIPLE_CITATIONS = (
    "cites Cites parencites Parencites footcites Footcites footcitetexts Footcitetexts "
    "textcites Textcites smartcites Smartcites supercites autocites Autocites"
)
"""Each takes notes in parentheses, and then the arguments of any number of citations."""

BIBLATEX_CITATIONS = "citename citelist citefield"
"""Other packages have commands of these names that take no keys."""

VOLUME_CITATIONS = [
    f"{start}olcite" for start in "v V pv Pv fv Fv ftv Ftv sv Sv tv Tv av Av".split()
]
"""Each takes a volume before the key, and has a plural that takes several."""

VERBATIM_ENVIRONMENTS = (
    "verbatim verbatim* Verbatim Verbatim* BVerbatim LVerbatim SaveVerbatim VerbatimOut "
    "lstlisting minted comment spverbatim boxedverbatim verbatimtab verbatimwrite tcblisting "
    "luacode luacode* pycode CCSXML"
)

MACROS = r"""
\def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2} \def\@firstofone#1{#1}
\def\@gobble#1{} \def\@gobbletwo#1#2{} \def\empty{} \def\@empty{} \def\space{ }
\def\@namedef#1{\expandafter\def\csname#1\endcsname} \let\csdef\@namedef
\def\csgdef#1{\expandafter\gdef\csname#1\endcsname}
\def\@nameuse#1{\csname#1\endcsname} \let\csuse\@nameuse
\def\@ifstar#1{\@ifnextchar*{\@firstoftwo{#1}}}
\let\AtBeginDocument\@firstofone \let\AtEndPreamble\@firstofone
\def\patchcmd#1#2#3#4#5{} \let\xpatchcmd\patchcmd \let\pdfstringdefDisableCommands\@gobble

% A loop runs once, with the whole list, which a citation splits anyway.
\def\@for#1:=#2\do#3{\edef#1{#2}#3}
\def\foreach#1in#2{\def#1{#2}}
\def\forcsvlist#1#2{#1{#2}} \def\ProcessList#1#2{#2{#1}}

% Tests that take their branches in braces. Undecided, they read both.
\def\ifthenelse#1{\@choose{\if@test{#1}}}
\def\newboolean#1{\expandafter\newif\csname if#1\endcsname} \let\newbool\newboolean
\def\provideboolean#1{\ifcsname if#1\endcsname\else\newboolean{#1}\fi}
\let\providebool\provideboolean
\def\setboolean#1#2{\csname#1#2\endcsname} \let\setbool\setboolean
\def\booltrue#1{\setbool{#1}{true}} \def\boolfalse#1{\setbool{#1}{false}}
\def\ifbool#1{\ifthenelse{\boolean{#1}}} \def\notbool#1{\ifthenelse{\not\boolean{#1}}}
\def\newtoggle#1{\newbool{toggle:#1}} \def\providetoggle#1{\providebool{toggle:#1}}
\def\settoggle#1{\setbool{toggle:#1}}
\def\toggletrue#1{\booltrue{toggle:#1}} \def\togglefalse#1{\boolfalse{toggle:#1}}
\def\iftoggle#1{\ifbool{toggle:#1}} \def\nottoggle#1{\notbool{toggle:#1}}
\def\ifdef#1{\@choose{\ifdefined#1}} \def\ifundef#1{\@choose{\unless\ifdefined#1}}
\def\ifcsdef#1{\@choose{\ifcsname#1\endcsname}}
\def\@ifundefined#1{\@choose{\unless\ifcsname#1\endcsname}} \let\ifcsundef\@ifundefined
\def\ifstrequal#1#2{\@choose{\if@same{#1}{#2}}} \let\ifdefstring\ifstrequal
\def\ifstrempty#1{\ifstrequal{#1}{}} \let\ifblank\ifstrempty \let\ifdefempty\ifstrempty
\def\IfBooleanTF#1{\ifstrequal{#1}{\BooleanTrue}}
\def\IfBooleanT#1#2{\IfBooleanTF{#1}{#2}{}} \def\IfBooleanF#1{\IfBooleanTF{#1}{}}
\def\IfNoValueTF#1{\ifstrequal{#1}{\NoValue}} \def\IfValueTF#1#2#3{\IfNoValueTF{#1}{#3}{#2}}
\def\IfNoValueT#1#2{\IfNoValueTF{#1}{#2}{}} \let\IfValueF\IfNoValueT
\def\IfNoValueF#1{\IfNoValueTF{#1}{}} \let\IfValueT\IfNoValueF
\def\InputIfFileExists#1#2{\IfFileExists{#1}{#2\input{#1}}}

% Citations with other arguments, and commands that take keys but cite nothing.
\def\foreigntextcquote#1{\textcquote} \let\hyphentextcquote\foreigntextcquote
\let\foreignblockcquote\foreigntextcquote \let\hyphenblockcquote\foreigntextcquote
\let\citetext\@firstofone \let\defcitealias\@gobble \let\shortcites\@gobble
\let\bibcite\@gobbletwo

% Commands that make citation commands and verbatim environments.
\NewDocumentCommand\DeclareCiteCommand{s m o m m m m}{\let#2\@citex}
\NewDocumentCommand\DeclareMultiCiteCommand{m o m m}{\let#1\cites}
\def\excludecomment#1{\expandafter\let\csname#1\endcsname\verbatim}
\let\excludeversion\excludecomment
\def\includecomment#1{\@namedef{#1}{}} \let\includeversion\includecomment
\def\specialcomment#1#2#3{\includecomment{#1}}
\let\DefineVerbatimEnvironment\excludecomment \let\CustomVerbatimEnvironment\excludecomment
\NewDocumentCommand\lstnewenvironment{m o o m m}{\excludecomment{#1}}
\NewDocumentCommand\newtcblisting{o m o o m}{\excludecomment{#2}}
\NewDocumentCommand\newminted{o m m}{\excludecomment{\IfValueTF{#1}{#1}{#2code}}}
"""
"""These keep only what bears on citations. `\\@choose` and its tests are in `conditionals`."""
