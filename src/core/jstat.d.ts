declare module 'jstat/dist/jstat.js' {
  const jStat: {
    binomial: { cdf(successes: number, trials: number, probability: number): number };
    chisquare: { cdf(statistic: number, degreesOfFreedom: number): number };
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
    spearmancoeff(left: number[], right: number[]): number;
  };
  export default jStat;
}
