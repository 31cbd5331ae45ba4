\ProvidesClass{house}
\newif\if@final
\DeclareOption{final}{\@finaltrue}
\ProcessOptions\relax
\LoadClass{article}
\newcommand{\housecite}[1]{Ref.~\cite{#1}}
\newcommand{\draftonly}[1]{\if@final\else#1\fi}
\def\abstract#1{\gdef\house@abstract{#1}}
\def\maketitle{\@nameuse{house@\house@part}} \edef\house@part{\detokenize{abstract}}
\DeclareRobustCommand{\cite}{\@ifnextchar[{\@tempswatrue\@citex}{\@tempswafalse\@citex[]}}
