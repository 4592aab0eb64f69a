"""The names of single characters that matplotlib's mathtext knows and MathJax lacks.

The first release set its maths with mathtext, so a stored timeline may hold any of them, and must still open.
"""

_NAMES_AND_CHARACTERS = """
AA Å  aa å  ac ∾  acwopencirclearrow ↺  adots ⋰  AE Æ  ae æ  approxident ≋  arceq ≘  asterisk *
backcong ≌  bagmember ⋿  barleftarrow ⇤  barvee ⊽  BbbC ℂ  BbbN ℕ  BbbP ℙ  BbbQ ℚ  BbbR ℝ  BbbZ ℤ
boxbar ◫  carriagereturn ↵  cent ¢  clubsuitopen ♧  Colon ∷  copyright ©  cupdot ⊍  cupleftarrow ⊌
cwopencirclearrow ↻  dag †  danger ☡  ddag ‡  DH Ð  dh ð  disin ⋲  dotminus ∸  dotsminusdots ∺
downzigzagarrow ↯  emdash —  endash –  eqdef ≝  eqgtr ⋝  eqless ⋜  equal =  equalparallel ⋕  Equiv ≣
frakC ℭ  frakZ ℨ  greater >  guillemotleft «  guillemotright »  guilsinglleft ‹  guilsinglright ›
hermitmatrix ⊹  i ı  imageof ⊷  increment ∆  invnot ⌐  isindot ⋵  isinE ⋹  isinobar ⋷  isins ⋴  isinvb ⋸
kernelcontraction ∻  L Ł  l ł  lambdabar ƛ  lasp ʽ  Ldsh ↲  leftsquigarrow ↜  less <  lq ‘  macron ¯
mapsdown ↧  mapsfrom ↤  mapsup ↥  measeq ≞  measuredrightangle ⊾  merge ⩕  minus -  minuscolon ∹
napprox ≉  Nearrow ⇗  nequiv ≢  ngtrless ≹  ngtrsim ≵  niobar ⋾  nis ⋼  nisd ⋺  nlessgtr ≸  nlesssim ≴
notsmallowns ∌  npreccurlyeq ⋠  nsimeq ≄  nsqsubseteq ⋢  nsqsupseteq ⋣  nsubset ⊄  nsucccurlyeq ⋡
nsupset ⊅  Nwarrow ⇖  O Ø  o ø  obar ⌽  OE Œ  oe œ  oequal ⊜  oiiint ∰  oiint ∯  origof ⊶  P ¶  plus +
pounds £  prurel ⊰  QED ∎  questeq ≟  rasp ʼ  ratio ∶  Rdsh ↳  rightangle ∟  rightarrowbar ⇥
rightassert ⊦  rightModels ⊫  rightzigzagarrow ⇝  ring ˚  rq ’  scrB ℬ  scrE ℰ  scre ℯ  scrF ℱ  scrg ℊ
scrH ℋ  scrI ℐ  scrL ℒ  scrM ℳ  scro ℴ  scrR ℛ  scurel ⊱  Searrow ⇘  simneqq ≆  sinewave ∿  slash /
smallin ∊  smallintclockwise ∱  smallointctrcclockwise ∳  smallowns ∍  smallvarointclockwise ∲  solbar ⌿
spadesuitopen ♤  sqsubsetneq ⋤  sqsupsetneq ⋥  ss ß  stareq ≛  sterling £  Swarrow ⇙  textexclamdown ¡
textquestiondown ¿  textquotedblleft “  textquotedblright ”  Thorn Þ  thorn þ  triangleeq ≜  turnednot ⌙
twoheaddownarrow ↡  twoheaduparrow ↟  updownarrowbar ↨  updownarrows ⇅  varisinobar ⋶  varisins ⋳
varlrtriangle ⊿  varniobar ⋽  varnis ⋻  veeeq ≚  wedgeq ≙
""".split()  # noqa: SIM905

SYMBOLS = dict(zip(_NAMES_AND_CHARACTERS[::2], _NAMES_AND_CHARACTERS[1::2], strict=True))
