# Mélo and Senne's Table 2: the genetic algorithm on 38 instances of the OR-Library, in DATA/set-cover.
problem: set-cover
instances: ["set-cover/scp[456ac]*.txt", "set-cover/scpb[12].txt", set-cover/scpd3.txt]
samples: [sample:cover]
methods: [ga]
seeds: 1..8
stop: {evaluations: 100100}  # 100 first individuals and 100,000 children, duplicates included
best_known: {  # the published optima
  scp41: 429, scp42: 512, scp43: 516, scp44: 494, scp45: 512, scp46: 560, scp47: 430, scp48: 492, scp49: 641,
  scp410: 514, scp51: 253, scp52: 302, scp53: 226, scp54: 242, scp55: 211, scp56: 213, scp57: 293, scp58: 288,
  scp59: 279, scp510: 265, scp61: 138, scp62: 146, scp63: 145, scp64: 131, scp65: 161, scpa1: 253, scpa2: 252,
  scpa3: 232, scpa4: 234, scpa5: 236, scpb1: 69, scpb2: 76, scpc1: 227, scpc2: 219, scpc3: 243, scpc4: 219,
  scpc5: 215, scpd3: 72
}
