"""arXiv's archives and categories, spelt out so that editors can complete them."""

from bibfed_arxiv.taxonomy.kinds import Archive, Category, SoleCategory


class _AstroPh(Archive):
    legacy = Category("astro-ph", "Astrophysics", successor="astro-ph.*")
    CO = Category("astro-ph.CO", "Cosmology and Nongalactic Astrophysics")
    EP = Category("astro-ph.EP", "Earth and Planetary Astrophysics")
    GA = Category("astro-ph.GA", "Astrophysics of Galaxies")
    HE = Category("astro-ph.HE", "High Energy Astrophysical Phenomena")
    IM = Category("astro-ph.IM", "Instrumentation and Methods for Astrophysics")
    SR = Category("astro-ph.SR", "Solar and Stellar Astrophysics")


class _CondMat(Archive):
    legacy = Category("cond-mat", "Condensed Matter", successor="cond-mat.*")
    dis_nn = Category("cond-mat.dis-nn", "Disordered Systems and Neural Networks")
    mes_hall = Category("cond-mat.mes-hall", "Mesoscale and Nanoscale Physics")
    mtrl_sci = Category("cond-mat.mtrl-sci", "Materials Science")
    other = Category("cond-mat.other", "Other Condensed Matter")
    quant_gas = Category("cond-mat.quant-gas", "Quantum Gases")
    soft = Category("cond-mat.soft", "Soft Condensed Matter")
    stat_mech = Category("cond-mat.stat-mech", "Statistical Mechanics")
    str_el = Category("cond-mat.str-el", "Strongly Correlated Electrons")
    supr_con = Category("cond-mat.supr-con", "Superconductivity")


class _Cs(Archive):
    AI = Category("cs.AI", "Artificial Intelligence")
    AR = Category("cs.AR", "Hardware Architecture")
    CC = Category("cs.CC", "Computational Complexity")
    CE = Category("cs.CE", "Computational Engineering, Finance, and Science")
    CG = Category("cs.CG", "Computational Geometry")
    CL = Category("cs.CL", "Computation and Language")
    CR = Category("cs.CR", "Cryptography and Security")
    CV = Category("cs.CV", "Computer Vision and Pattern Recognition")
    CY = Category("cs.CY", "Computers and Society")
    DB = Category("cs.DB", "Databases")
    DC = Category("cs.DC", "Distributed, Parallel, and Cluster Computing")
    DL = Category("cs.DL", "Digital Libraries")
    DM = Category("cs.DM", "Discrete Mathematics")
    DS = Category("cs.DS", "Data Structures and Algorithms")
    ET = Category("cs.ET", "Emerging Technologies")
    FL = Category("cs.FL", "Formal Languages and Automata Theory")
    GL = Category("cs.GL", "General Literature")
    GR = Category("cs.GR", "Graphics")
    GT = Category("cs.GT", "Computer Science and Game Theory")
    HC = Category("cs.HC", "Human-Computer Interaction")
    IR = Category("cs.IR", "Information Retrieval")
    IT = Category("cs.IT", "Information Theory")
    LG = Category("cs.LG", "Machine Learning")
    LO = Category("cs.LO", "Logic in Computer Science")
    MA = Category("cs.MA", "Multiagent Systems")
    MM = Category("cs.MM", "Multimedia")
    MS = Category("cs.MS", "Mathematical Software")
    NA = Category("cs.NA", "Numerical Analysis", alias_of="math.NA")
    NE = Category("cs.NE", "Neural and Evolutionary Computing")
    NI = Category("cs.NI", "Networking and Internet Architecture")
    OH = Category("cs.OH", "Other Computer Science")
    OS = Category("cs.OS", "Operating Systems")
    PF = Category("cs.PF", "Performance")
    PL = Category("cs.PL", "Programming Languages")
    RO = Category("cs.RO", "Robotics")
    SC = Category("cs.SC", "Symbolic Computation")
    SD = Category("cs.SD", "Sound")
    SE = Category("cs.SE", "Software Engineering")
    SI = Category("cs.SI", "Social and Information Networks")
    SY = Category("cs.SY", "Systems and Control", alias_of="eess.SY")


class _Econ(Archive):
    EM = Category("econ.EM", "Econometrics")
    GN = Category("econ.GN", "General Economics")
    TH = Category("econ.TH", "Theoretical Economics")


class _Eess(Archive):
    AS = Category("eess.AS", "Audio and Speech Processing")
    IV = Category("eess.IV", "Image and Video Processing")
    SP = Category("eess.SP", "Signal Processing")
    SY = Category("eess.SY", "Systems and Control")


class _Math(Archive):
    AC = Category("math.AC", "Commutative Algebra")
    AG = Category("math.AG", "Algebraic Geometry")
    AP = Category("math.AP", "Analysis of PDEs")
    AT = Category("math.AT", "Algebraic Topology")
    CA = Category("math.CA", "Classical Analysis and ODEs")
    CO = Category("math.CO", "Combinatorics")
    CT = Category("math.CT", "Category Theory")
    CV = Category("math.CV", "Complex Variables")
    DG = Category("math.DG", "Differential Geometry")
    DS = Category("math.DS", "Dynamical Systems")
    FA = Category("math.FA", "Functional Analysis")
    GM = Category("math.GM", "General Mathematics")
    GN = Category("math.GN", "General Topology")
    GR = Category("math.GR", "Group Theory")
    GT = Category("math.GT", "Geometric Topology")
    HO = Category("math.HO", "History and Overview")
    IT = Category("math.IT", "Information Theory", alias_of="cs.IT")
    KT = Category("math.KT", "K-Theory and Homology")
    LO = Category("math.LO", "Logic")
    MG = Category("math.MG", "Metric Geometry")
    MP = Category("math.MP", "Mathematical Physics", alias_of="math-ph")
    NA = Category("math.NA", "Numerical Analysis")
    NT = Category("math.NT", "Number Theory")
    OA = Category("math.OA", "Operator Algebras")
    OC = Category("math.OC", "Optimization and Control")
    PR = Category("math.PR", "Probability")
    QA = Category("math.QA", "Quantum Algebra")
    RA = Category("math.RA", "Rings and Algebras")
    RT = Category("math.RT", "Representation Theory")
    SG = Category("math.SG", "Symplectic Geometry")
    SP = Category("math.SP", "Spectral Theory")
    ST = Category("math.ST", "Statistics Theory")


class _Nlin(Archive):
    AO = Category("nlin.AO", "Adaptation and Self-Organizing Systems")
    CD = Category("nlin.CD", "Chaotic Dynamics")
    CG = Category("nlin.CG", "Cellular Automata and Lattice Gases")
    PS = Category("nlin.PS", "Pattern Formation and Solitons")
    SI = Category("nlin.SI", "Exactly Solvable and Integrable Systems")


class _Physics(Archive):
    acc_ph = Category("physics.acc-ph", "Accelerator Physics")
    ao_ph = Category("physics.ao-ph", "Atmospheric and Oceanic Physics")
    app_ph = Category("physics.app-ph", "Applied Physics")
    atm_clus = Category("physics.atm-clus", "Atomic and Molecular Clusters")
    atom_ph = Category("physics.atom-ph", "Atomic Physics")
    bio_ph = Category("physics.bio-ph", "Biological Physics")
    chem_ph = Category("physics.chem-ph", "Chemical Physics")
    class_ph = Category("physics.class-ph", "Classical Physics")
    comp_ph = Category("physics.comp-ph", "Computational Physics")
    data_an = Category("physics.data-an", "Data Analysis, Statistics and Probability")
    ed_ph = Category("physics.ed-ph", "Physics Education")
    flu_dyn = Category("physics.flu-dyn", "Fluid Dynamics")
    gen_ph = Category("physics.gen-ph", "General Physics")
    geo_ph = Category("physics.geo-ph", "Geophysics")
    hist_ph = Category("physics.hist-ph", "History and Philosophy of Physics")
    ins_det = Category("physics.ins-det", "Instrumentation and Detectors")
    med_ph = Category("physics.med-ph", "Medical Physics")
    optics = Category("physics.optics", "Optics")
    plasm_ph = Category("physics.plasm-ph", "Plasma Physics")
    pop_ph = Category("physics.pop-ph", "Popular Physics")
    soc_ph = Category("physics.soc-ph", "Physics and Society")
    space_ph = Category("physics.space-ph", "Space Physics")


class _QBio(Archive):
    legacy = Category("q-bio", "Quantitative Biology", successor="q-bio.*")
    BM = Category("q-bio.BM", "Biomolecules")
    CB = Category("q-bio.CB", "Cell Behavior")
    GN = Category("q-bio.GN", "Genomics")
    MN = Category("q-bio.MN", "Molecular Networks")
    NC = Category("q-bio.NC", "Neurons and Cognition")
    OT = Category("q-bio.OT", "Other Quantitative Biology")
    PE = Category("q-bio.PE", "Populations and Evolution")
    QM = Category("q-bio.QM", "Quantitative Methods")
    SC = Category("q-bio.SC", "Subcellular Processes")
    TO = Category("q-bio.TO", "Tissues and Organs")


class _QFin(Archive):
    CP = Category("q-fin.CP", "Computational Finance")
    EC = Category("q-fin.EC", "Economics", alias_of="econ.GN")
    GN = Category("q-fin.GN", "General Finance")
    MF = Category("q-fin.MF", "Mathematical Finance")
    PM = Category("q-fin.PM", "Portfolio Management")
    PR = Category("q-fin.PR", "Pricing of Securities")
    RM = Category("q-fin.RM", "Risk Management")
    ST = Category("q-fin.ST", "Statistical Finance")
    TR = Category("q-fin.TR", "Trading and Market Microstructure")


class _Stat(Archive):
    AP = Category("stat.AP", "Applications")
    CO = Category("stat.CO", "Computation")
    ME = Category("stat.ME", "Methodology")
    ML = Category("stat.ML", "Machine Learning")
    OT = Category("stat.OT", "Other Statistics")
    TH = Category("stat.TH", "Statistics Theory", alias_of="math.ST")


class Taxonomy:
    """`Taxonomy.astro_ph.CO` is a category and `Taxonomy.astro_ph` its archive."""

    astro_ph = _AstroPh("astro-ph", "Astrophysics", "Physics")
    cond_mat = _CondMat("cond-mat", "Condensed Matter", "Physics")
    cs = _Cs("cs", "Computer Science", "Computer Science")
    econ = _Econ("econ", "Economics", "Economics")
    eess = _Eess(
        "eess",
        "Electrical Engineering and Systems Science",
        "Electrical Engineering and Systems Science",
    )
    math = _Math("math", "Mathematics", "Mathematics")
    nlin = _Nlin("nlin", "Nonlinear Sciences", "Physics")
    physics = _Physics("physics", "Physics", "Physics")
    q_bio = _QBio("q-bio", "Quantitative Biology", "Quantitative Biology")
    q_fin = _QFin("q-fin", "Quantitative Finance", "Quantitative Finance")
    stat = _Stat("stat", "Statistics", "Statistics")
    gr_qc = SoleCategory("gr-qc", "General Relativity and Quantum Cosmology")
    hep_ex = SoleCategory("hep-ex", "High Energy Physics - Experiment")
    hep_lat = SoleCategory("hep-lat", "High Energy Physics - Lattice")
    hep_ph = SoleCategory("hep-ph", "High Energy Physics - Phenomenology")
    hep_th = SoleCategory("hep-th", "High Energy Physics - Theory")
    math_ph = SoleCategory("math-ph", "Mathematical Physics")
    nucl_ex = SoleCategory("nucl-ex", "Nuclear Experiment")
    nucl_th = SoleCategory("nucl-th", "Nuclear Theory")
    quant_ph = SoleCategory("quant-ph", "Quantum Physics")
    acc_phys = SoleCategory("acc-phys", "Accelerator Physics", successor="physics.acc-ph")
    adap_org = SoleCategory(
        "adap-org", "Adaptation, Noise, and Self-Organizing Systems", successor="nlin.AO"
    )
    alg_geom = SoleCategory(
        "alg-geom", "Algebraic Geometry", successor="math.AG", group="Mathematics"
    )
    ao_sci = SoleCategory("ao-sci", "Atmospheric-Oceanic Sciences", successor="physics.ao-ph")
    atom_ph = SoleCategory(
        "atom-ph", "Atomic, Molecular and Optical Physics", successor="physics.atom-ph"
    )
    bayes_an = SoleCategory("bayes-an", "Bayesian Analysis", successor="physics.data-an")
    chao_dyn = SoleCategory("chao-dyn", "Chaotic Dynamics", successor="nlin.CD")
    chem_ph = SoleCategory("chem-ph", "Chemical Physics", successor="physics.chem-ph")
    cmp_lg = SoleCategory(
        "cmp-lg", "Computation and Language", successor="cs.CL", group="Computer Science"
    )
    comp_gas = SoleCategory("comp-gas", "Cellular Automata and Lattice Gases", successor="nlin.CG")
    dg_ga = SoleCategory("dg-ga", "Differential Geometry", successor="math.DG", group="Mathematics")
    funct_an = SoleCategory(
        "funct-an", "Functional Analysis", successor="math.FA", group="Mathematics"
    )
    mtrl_th = SoleCategory("mtrl-th", "Materials Theory", successor="cond-mat.mtrl-sci")
    patt_sol = SoleCategory("patt-sol", "Pattern Formation and Solitons", successor="nlin.PS")
    plasm_ph = SoleCategory("plasm-ph", "Plasma Physics", successor="physics.plasm-ph")
    q_alg = SoleCategory(
        "q-alg", "Quantum Algebra and Topology", successor="math.QA", group="Mathematics"
    )
    solv_int = SoleCategory(
        "solv-int", "Exactly Solvable and Integrable Systems", successor="nlin.SI"
    )
    supr_con = SoleCategory("supr-con", "Superconductivity", successor="cond-mat.supr-con")
