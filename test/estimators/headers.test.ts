// Runs the worked example at the top of each estimator and method. Its inputs and its results are read from the comment.
import { readdirSync, readFileSync } from 'node:fs';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { DEFAULT_SETTINGS } from '../../src/core/settings.js';
import { Layout } from '../../src/methods/estimators/layout.js';
import { LowerTail } from '../../src/methods/estimators/lower-tail.js';
import { Ring } from '../../src/methods/estimators/ring.js';
import { pointsOf } from '../../src/methods/clusters/points.js';
import { noModel } from '../../src/methods/clusters/no-model.js';
import { Scorer } from '../../src/methods/clusters/scorer.js';
import { GSIB_AMOUNTS, indicatorsOf } from '../../src/methods/gsib/indicators.js';
import { KnownReports } from '../../src/methods/indicators/books.js';
import { emptyReading, READING_WIDTH, slotOf } from '../../src/methods/indicators/catalogue.js';
import { standardised } from '../../src/methods/soundness/algebra.js';
import { designOf } from '../../src/methods/soundness/trees.js';

const METHODS = new URL('../../src/methods/', import.meta.url);
const { method, art, clustering, grade, network } = DEFAULT_SETTINGS;

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const onALine = (values) => pointsOf(Float64Array.from(values), 1);
const columns = (...lists) => new Matrix(lists).transpose();
const amounts = (amountOf) => Object.fromEntries(GSIB_AMOUNTS.map((name) => [name, amountOf(name)]));

function readingOf(values) {
  const reading = emptyReading();
  for (const [name, value] of Object.entries(values)) reading[slotOf(name)] = value;
  return reading;
}

const rowsOf = (readings) => Float64Array.from(readings.flatMap((reading) => [...reading]));

function standalone(make) {
  const layout = new Layout();
  return [make(layout), layout.newCells()];
}

/** Pushes rows to a ring, and gives the estimator that reads it. */
function afterRows(rows, make, size = rows.length) {
  const layout = new Layout();
  const ring = new Ring(layout, size, rows[0].length);
  const [follower, estimator = follower] = [make(layout, ring)].flat();
  const cells = layout.newCells();
  for (const row of rows) {
    cells.set(row, ring.push(cells));
    follower.update(cells);
  }
  return [estimator, cells];
}

const zip = (...lists) => lists[0].map((_, at) => lists.map((list) => list[at]));

function withTail(make) {
  return (layout, ring) => {
    const tail = new LowerTail(layout, ring, 0, ring.width - 1);
    return [tail, make(tail)];
  };
}

function computed(factor, measures, ...names) {
  const out = [];
  factor.compute({ method, usdPerUnit: 1, ...measures }, out, 0);
  return names.map((name) => out[factor.indicators.findIndex((indicator) => indicator.name === name)]);
}

function modelOfVolatility(mean, sd, centroids = [0], distance = 0) {
  const components = [{ name: 'IndivMktRisk', loadings: [1], mean: 0, sd: 1, share: 1 }];
  const clusters = centroids.map((at) => ({ centroid: [at], rows: 1, distance_p99: distance }));
  return {
    ...noModel(DEFAULT_SETTINGS, ''),
    factors: [{ name: 'IndivMktRisk', indicators: [{ name: 'Volatility', sign: 1, mean, sd }], components }],
    branches: [{ centroid: [0], clusters }],
  };
}

function panelOf(...countries) {
  const years = [...countries[0].keys()];
  return { countries: countries.map(String), indicators: ['x'], years, values: Float64Array.from(countries.flat()) };
}

/** Each gets the file's exports, and `next`, which gives the example's next number or numbers. It returns the rest. */
const EXAMPLES = {
  'estimators/ewma': ({ Ewma }, next) => {
    const [ewma, cells] = standalone((layout) => new Ewma(layout, next(), next()));
    return next(2).map((value) => (ewma.push(cells, value), ewma.value(cells)));
  },
  'estimators/age-weighted-tail': ({ AgeWeightedTail }, next) => {
    const settings = { lambda: next(), alpha: next() };
    const [tail, cells] = afterRows(
      zip(next(4)),
      withTail((lowest) => new AgeWeightedTail(lowest, settings)),
    );
    tail.measure(cells);
    return [tail.cutoff, tail.mean];
  },
  'estimators/lower-tail': (_, next) => {
    const [tail, cells] = afterRows(zip(next(5)), (layout, ring) => new LowerTail(layout, ring, 0));
    return [tail.quantile(cells, next())];
  },
  'estimators/tail-means': ({ TailMeans }, next) => {
    const alpha = next();
    const [means, cells] = afterRows(
      zip(next(5), next(5)),
      withTail((lowest) => new TailMeans(lowest, alpha)),
    );
    means.measure(cells);
    return [means.mean(cells), means.pairedMean(cells)];
  },
  'estimators/median': ({ Median }, next) => {
    const [size, rows] = [next(), zip(next(4))];
    return rows.map((_, at) => {
      const [median, cells] = afterRows(rows.slice(0, at + 1), (layout, ring) => new Median(layout, ring, 0), size);
      return median.value(cells);
    });
  },
  'estimators/rolling-moments': ({ RollingMoments }, next) => {
    const size = next();
    const [moments, cells] = afterRows(zip(next(4)), (layout, ring) => new RollingMoments(layout, ring, 0), size);
    return [moments.mean(cells), moments.deviation(cells)];
  },
  'estimators/rolling-count': ({ RollingCount }, next) => {
    const [count, cells] = standalone((layout) => new RollingCount(layout, next()));
    for (const trial of next(4)) count.push(cells, trial === 1);
    return [count.hits(cells)];
  },
  'estimators/recent-maximum': ({ RecentMaximum }, next) => {
    const maximum = new RecentMaximum(4);
    for (const value of next(4)) maximum.push(value);
    return next(2).map((count) => maximum.ofLast(count));
  },
  'estimators/normal': ({ normalCdf, normalQuantile }, next) => [normalCdf(next()), normalQuantile(next())],
  'estimators/quantile-regression': ({ QuantileRegression }, next) => {
    const tau = next();
    const points = times(5, () => next(2).reverse());
    const [line, cells] = afterRows(points, (layout, ring) => new QuantileRegression(layout, ring, tau));
    return [line.slope(cells)];
  },

  'indicators/own-returns': ({ OwnReturns }, next) => {
    const [own, cells] = standalone((layout) => new OwnReturns(layout, { ...method, min_returns: 5, alpha: next() }));
    for (const value of next(5)) own.push(cells, value);
    const { volatility, valueAtRisk, shortfall } = own.measure(cells);
    return [volatility, valueAtRisk, shortfall];
  },
  'indicators/paired-returns': ({ PairedReturns }, next) => {
    const settings = { ...method, min_returns: 5, alpha: next() };
    const [pair, cells] = standalone((layout) => new PairedReturns(layout, settings, false));
    for (const returns of zip(next(5), next(5))) pair.push(cells, ...returns);
    const { marginalShortfall, longRunLoss } = pair.measure(cells);
    return [marginalShortfall, longRunLoss];
  },
  'indicators/hits': ({ HitCounters }, next) => {
    const [counters, cells] = standalone((layout) => new HitCounters(layout, method.window));
    const previous = readingOf({ VaR: next() });
    for (const value of next(3)) counters.push(cells, value, previous);
    const [{ count }] = counters.tallies(cells, 0);
    return [count.hits, count.trials];
  },
  'indicators/factors/srisk': ({ srisk }, next) => {
    const [capitalRatio, liabilities, longRunLoss, marketCap] = next(4);
    const books = { total_assets: liabilities + 50, total_equity: 50 };
    return computed(srisk, { capitalRatio, books, marketCap, pairs: times(3, () => ({ longRunLoss })) }, 'SRISKMES');
  },
  'indicators/factors/systemic-risk': ({ systemicRisk }, next) => {
    const [reverseBeta, distressGap] = next(2);
    return computed(systemicRisk, { own: { distressGap }, pairs: times(3, () => ({ reverseBeta })) }, 'dCoVaR');
  },
  'indicators/factors/market-credit': ({ marketCredit }, next) =>
    computed(
      marketCredit,
      { marketCap: next(), books: { total_debt: next() }, own: { volatility: next() } },
      'E2C',
      'CrdGrd',
    ),
  'indicators/factors/book-credit': ({ bookCredit }, next) => {
    const figures = { total_assets: next(), total_equity: next(), period_months: 12 };
    const reports = next(4).map((income, at) => ({ periodEnd: 365 * at, figures: { ...figures, net_income: income } }));
    return computed(bookCredit, { books: new KnownReports(method, reports).on(1200) }, 'ZScore');
  },

  'grade/grader': ({ Grader, GradeRules, probabilityOf }, next) => {
    const grader = new Grader(new GradeRules(DEFAULT_SETTINGS));
    const [closes, price, beta] = next(3);
    times(closes, () => grader.push(price, beta));
    const last = grader.peek(next());
    expect('ABCDE'[last.grade]).toBe('D');
    return [last.downsideVolatility, last.drawdown, last.z, probabilityOf(last)];
  },
  'grade/market-move': ({ isMarketWide, marketMove, NO_MOVE }, next) => {
    const banks = next(5).map((value) => ({ return: value, slide: 0, grade: 0, shock: 'day' }));
    const market = marketMove(banks, NO_MOVE, grade);
    expect(isMarketWide(banks[0], market, grade)).toBe(true);
    return [market.return];
  },

  'art/art': ({ fitArt }, next) => {
    const banks = next(10).map((VaR) => readingOf({ VaR, Volatility: 0.3 }));
    const { thresholds, sizes } = fitArt(banks, art, 1);
    return [...thresholds, ...sizes];
  },
  'art/art-tree': ({ findThresholds }, next) => {
    const settings = { ...art, min_class_size: next() };
    return findThresholds(Float64Array.from(next(6)), settings, 1);
  },

  'clusters/fit-factors': ({ fitFactors }, next) => {
    const rows = rowsOf(zip(next(4), next(4)).map(([VaR, ES]) => readingOf({ VaR, ES })));
    const [factor] = fitFactors(pointsOf(rows, READING_WIDTH), clustering, () => {}).factors;
    return [factor.components.length, factor.explained_variance[0]];
  },
  'clusters/pca': ({ principalAxes }, next) => {
    const [first, second] = principalAxes([next(2), next(2)]);
    return [first.variance, second.variance, ...first.loadings];
  },
  'clusters/kmeans': ({ kmeans }, next) => {
    const k = next();
    const { centroids, inertia } = kmeans(onALine(next(4)), k, { starts: 4, random: new Random(1) });
    return [...centroids.values, inertia];
  },
  'clusters/kmeans-starts': ({ kmeansStarts }, next) => {
    const values = next(4);
    const mean = Float64Array.of(columns(values).mean());
    const [, fixed] = kmeansStarts(onALine(values), mean, 2, 2, new Random(1));
    return [...fixed.values];
  },
  'clusters/lloyd': ({ converge }, next) => {
    const [start, rows] = [next(4), next(6)].map((values) => pointsOf(Float64Array.from(values), 2));
    return [...converge(rows, start, new Float64Array(2)).centroids.values];
  },
  'clusters/nested-kmeans': ({ nestedKmeans }, next) => {
    const options = { shape: next(2), starts: 4, seed: 1 };
    return nestedKmeans(onALine(next(6)), options).branches.flatMap(({ partition }) => [...partition.centroids.values]);
  },
  'clusters/scorer': (_, next) => {
    const scorer = new Scorer(modelOfVolatility(next(), next(), next(2)));
    const assessment = scorer.newAssessment();
    scorer.assess(readingOf({ Volatility: next() }), assessment);
    return [assessment.score, assessment.cluster];
  },
  'clusters/drivers': ({ scoreDrivers }, next) => {
    const scorer = new Scorer(modelOfVolatility(next(), next()));
    const readings = next(2).map((Volatility) => readingOf({ Volatility }));
    return scoreDrivers(scorer, ...readings).flatMap(({ before, after }) => [before, after]);
  },
  'clusters/drift': ({ measureDrift }, next) => {
    const model = modelOfVolatility(0, 1, [0], next());
    const banks = next(5).map((distance) => ({ components: [distance], cluster: 1 }));
    return [measureDrift(model, banks).share];
  },
  'clusters/diagnostics': ({ daviesBouldin, pairwiseGaps, silhouette }, next) => {
    const clusters = [next(2), next(2)];
    const [points, labels] = [onALine(clusters.flat()), [0, 0, 1, 1]];
    const centroids = onALine(columns(...clusters).mean('column'));
    const gaps = pairwiseGaps(points, [0, 1, 2, 3]);
    return [silhouette(gaps, labels, 2), daviesBouldin(points, { centroids, labels, sizes: [2, 2] })];
  },
  'clusters/outliers': ({ withoutOutliers }, next) => {
    const [weeks, usual, extreme] = [next(), next(2), next()];
    const readings = rowsOf(times(weeks, (week) => readingOf({ VaR: week === 30 ? extreme : usual[week % 2] })));
    return [withoutOutliers({ ids: ['A'], bank: new Int32Array(weeks), readings }).dropped];
  },
  'clusters/stays': ({ meanStays }, next) => meanStays([next(2), next(2)]),

  'network/hits': ({ hitDates }, next) => {
    const [tau, returns] = [next(), next(5)];
    return hitDates(returns, tau).map((date) => returns[date]);
  },
  'network/quantilogram': ({ quantilogramsOf }, next) => {
    const tau = next();
    const pairs = quantilogramsOf([next(6), next(6)], tau, 1);
    return [pairs.rho(0, 1, 1), pairs.q(0, 1)];
  },
  'network/resampler': ({ drawRows }, next) => {
    const draws = new Int32Array(6);
    drawRows(draws, next(), new Random(next()));
    return [...draws];
  },
  'network/block-length': ({ politisWhite }, next) => {
    const [count, run] = next(2);
    return [politisWhite(times(count, (at) => Math.floor(at / run) % 2))];
  },
  'network/significance': ({ testPairs }, next) => {
    const rule = { ...network, replicates: next() };
    const { p, adjacency } = testPairs([0, ...next(2), 0], 2, rule);
    return [p[1], p[2], adjacency[1] + adjacency[2]];
  },
  'network/figures': ({ figuresOf }, next) => {
    const panel = { ids: ['A', 'B'], days: [0], sizes: next(2) };
    const { index, banks } = figuresOf(panel, { rho: () => next() }, [0, 1, 0, 0]);
    return [index, ...new Set(banks.map(({ contribution }) => contribution))];
  },
  'network/centrality': ({ betweenness, eigenvectorCentrality }) => {
    const adjacency = [0, 1, 0, 0, 0, 1, 0, 0, 0];
    const estimate = { ids: ['A', 'B', 'C'], adjacency, quantilograms: { rho: () => 0.2 } };
    return [...betweenness(adjacency, 3), ...eigenvectorCentrality(estimate)];
  },

  'gsib/scores': ({ scoreGsibs }, next) => {
    const [substitutable, other] = next(2);
    const categoryOf = (amount) => indicatorsOf(2020).find(({ name }) => name === amount)?.category;
    const own = amounts((name) => (categoryOf(name) === 'substitutability' ? substitutable : other));
    const denominators = [{ year: 2020, amounts: amounts(() => 1) }];
    const [{ scores }] = scoreGsibs([{ id: 'A', year: 2020, amounts: own }], { denominators })[0].banks;
    return [scores.bcbs, scores.uncapped];
  },
  'gsib/shares': ({ categoryShares, indicatorShares }, next) => {
    const [bank, totals] = next(2).map((amount) => ({ id: 'A', year: 2020, amounts: amounts(() => amount) }));
    return [categoryShares(indicatorShares([bank], totals), 2020)[0][0]];
  },
  'gsib/buckets': ({ bucketOf, surchargeOf }, next) => {
    const bucket = bucketOf(next());
    return [bucket, surchargeOf(bucket)];
  },
  'gsib/weights': ({ equalRiskWeights, minimumVarianceWeights }, next) => {
    const risk = { names: ['a', 'b'], covariance: Matrix.diag(next(2)).pow(2).to2DArray() };
    return [...equalRiskWeights(risk), ...minimumVarianceWeights(risk)];
  },
  'gsib/comparison': ({ gsibDispersion }, next) => {
    const years = times(2, (year) => ({ year, banks: next(3).map((bcbs, id) => ({ id, scores: { bcbs } })) }));
    return [gsibDispersion(years).mean.bcbs];
  },

  'soundness/soundness': ({ soundnessIndex }, next) => {
    const rowOf = (country, year, capital, npl) => {
      return { country: String(country), year, values: new Map(Object.entries({ capital_to_assets: capital, npl })) };
    };
    const indicators = zip(next(4), next(4)).flatMap(([capital, npl], country) => [
      rowOf(country, 2000, 10, 5),
      rowOf(country, 2001, 10 + capital, 5 + npl),
    ]);
    return soundnessIndex({ indicators }, { pca: 'plain' }).years[0].components[0].scores;
  },
  'soundness/components': ({ principalComponents }, next) => {
    const [first] = principalComponents(standardised(columns(next(4), next(4))), 'plain', 0);
    return [...first.loadings, first.explained];
  },
  'soundness/robust-pca': ({ splitLowRankAndSparse }, next) => {
    const side = next();
    const { lowRank, sparse } = splitLowRankAndSparse(Matrix.ones(side, side).set(0, 0, next()));
    return [lowRank.get(0, 0), sparse.get(0, 0)];
  },
  'soundness/sparse-pca': ({ sparseLoadings }, next) =>
    sparseLoadings(standardised(columns(next(4), next(4), next(4))), 1)
      .abs()
      .to1DArray(),
  'soundness/low-rank-completion': ({ completeLowRank }, next) => [
    completeLowRank(columns(next(4), next(4))).get(3, 1),
  ],
  'soundness/tensor-factorisation': ({ completeTensor }, next) => {
    const panel = panelOf(next(4), next(4), next(4));
    return [completeTensor(panel, new Random(1))[panel.values.findIndex(Number.isNaN)]];
  },
  'soundness/imputation': ({ impute }, next) => [impute(panelOf(next(3), [20, 30, 40]), 'country_mean').values[1]],
  'soundness/outliers': ({ generalisedEsd }, next) => {
    const values = next(8);
    return generalisedEsd(values, 3).map((place) => values[place]);
  },
  'soundness/ensembles': ({ gradientBoosting, randomForest }, next) => {
    const [rows, levels] = [next(), next(2)];
    const targets = times(2 * rows, (row) => levels[row % 2]);
    const predict = (learn) => [...learn(designOf([targets]), targets, [...targets.keys()], new Random(1))];
    return [randomForest, gradientBoosting].flatMap(predict);
  },
  'soundness/trees': ({ growTree }, next) => {
    const [design, sample] = [designOf([next(4)]), { counts: [1, 1, 1, 1], sums: next(4) }];
    return [...growTree(design, sample, { depth: 1, leaf: 1, tried: 1 }, new Random(1))];
  },
  'soundness/validation': ({ foldsByCountry }, next) => {
    const [countries, years] = next(2);
    const [fold] = foldsByCountry(times(countries * years, Number), (row) => row % countries, new Random(1));
    return [fold.training.length, fold.testing.length];
  },
};

/** The numbers of a file's example, as they are written. */
function numbersIn(file) {
  const text = readFileSync(new URL(file, METHODS), 'utf8');
  const example = /^\/\/ Example:.*\n(?:\/\/ (?!Reference:).*\n)*/m.exec(text)?.[0];
  return example?.match(/(?<!\w)−?\d+(?:\.\d+)?%?|missing/g);
}

const valueOf = (text) => parseFloat(text.replace('−', '-')) / (text.endsWith('%') ? 100 : 1);

function writtenLike(model = '0.000', value) {
  const [percent, decimals] = [model.endsWith('%'), /\.(\d+)/.exec(model)?.[1].length ?? 0];
  return (percent ? 100 * value : value).toFixed(decimals).replace('-', '−') + (percent ? '%' : '');
}

const files = readdirSync(METHODS, { recursive: true }).filter((file) => file.endsWith('.ts') && numbersIn(file));

test('every example is run', () => {
  expect(files.toSorted()).toEqual(
    Object.keys(EXAMPLES)
      .map((name) => `${name}.ts`)
      .sort(),
  );
});

test.each(Object.keys(EXAMPLES))('the example of %s is what the code gives', async (name) => {
  const numbers = numbersIn(`${name}.ts`);
  const next = (count) => (count ? numbers.splice(0, count).map(valueOf) : valueOf(numbers.shift()));
  const results = EXAMPLES[name](await import(new URL(`${name}.ts`, METHODS).href), next);
  expect(results.map((value, at) => writtenLike(numbers[at], value))).toEqual(numbers);
});
