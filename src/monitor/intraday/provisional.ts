// The alerts that a price raises before its date is sealed.
import type { Close } from '../../core/data.js';
import { formatDay, toDay, type Day } from '../../core/dates.js';
import { orNull } from '../../core/numbers.js';
import { artClassCount, artClassOf } from '../../methods/art/art.js';
import { artDrivers, clusterDrivers } from '../../methods/clusters/drivers.js';
import { gradeDrivers } from '../../methods/grade/drivers.js';
import type { Grading } from '../../methods/grade/grader.js';
import { isMarketWide } from '../../methods/grade/market-move.js';
import type { Announcement } from '../../protocol/events.js';
import { SCHEMES, type Scheme } from '../../protocol/fields.js';
import { GRADE_D, gradeOrNull } from '../../protocol/grades.js';
import { isWorse, transitionEvent } from '../alerts/announcements.js';
import {
  gradeEvent,
  marketEvent,
  shockDepth,
  shockEvent,
  shockSeverity,
  type Setting,
  type Verdict,
} from '../alerts/grade-events.js';
import type { Ledger } from '../alerts/ledger.js';
import { systemicRoles } from '../daily/grade-alerts.js';
import { ratingFloorOf, type Standing } from '../daily/standing.js';
import { asClose, type Preview } from './preview.js';

/** A market's event lists all of its fallers. Past this many, it is repeated only when they have grown by a quarter. */
const FALLERS_TOLD_SINGLY = 50;

const provisionalOn = (day: Day): Verdict => ({ date: formatDay(day), cause: 'market', status: 'provisional' });

const isFall = (grading: Grading, last: Grading): boolean => grading.shock !== undefined || grading.grade > last.grade;

export class Provisionals {
  constructor(
    private readonly ledger: Ledger,
    private readonly preview: Preview,
  ) {}

  /**
   * What a price raises. A close speaks for itself. A quote needs the one before it to agree, since one bad print is not
   * a bank run, and then the milder of the two counts.
   */
  judge(standing: Standing, close: Close, priceBefore?: number): Announcement[] {
    const grading = this.agreedFall(standing, close, priceBefore);
    const classes = this.judgeClasses(standing, close, priceBefore, grading);
    if (!grading) return classes;
    const moves = [...this.judgeShock(standing, close.day, grading), ...this.judgeGrade(standing, close.day, grading)];
    if (moves.length === 0) return classes;
    return [
      ...moves.map((event) => (this.cameInSteps(event) ? { ...event, possible_split: null } : event)),
      ...classes,
    ];
  }

  /** A split moves the price in one jump, so it cannot explain a fall that was a shock already at another depth. */
  private cameInSteps({ bank, date, possible_split: ratio }: Announcement<'shock' | 'grade'>): boolean {
    return this.ledger
      .marksOf('shock', bank)
      .some(({ key, event }) => key === date && event?.type === 'shock' && event.possible_split !== ratio);
  }

  /** The news of a market whose banks have been given market-wide shocks. The first of a date pages. */
  marketNews(index: string, day: Day): Announcement[] {
    const { ledger, preview } = this;
    const verdict = provisionalOn(day);
    const shocks = ledger.entriesOf('shock').flatMap(({ subject, marks }) => {
      const standing = preview.state.standings.get(subject);
      const event = marks.findLast(({ key }) => key === verdict.date)?.event;
      if (standing?.bank.index !== index || event?.type !== 'shock' || !event.market_wide) return [];
      // An earlier faller is shown as it stands now.
      const { price, grade, return: dailyReturn } = preview.gradingOn(day, standing);
      return { ...event, price, return: orNull(dailyReturn), grade: gradeOrNull(grade) };
    });
    const told = ledger.marksOf('market', index).find(({ key }) => key === verdict.date)?.event;
    const toldOf = told?.type === 'market' ? told.banks.length : 0;
    if (shocks.length === 0 || (toldOf >= FALLERS_TOLD_SINGLY && shocks.length < 1.25 * toldOf)) return [];
    const revision = told ? `r${ledger.serial}` : undefined;
    return [marketEvent(index, preview.marketMove(day, index), shocks, { ...verdict, revision }, !told)];
  }

  /**
   * The grading of the newest price, unless that is graver than the milder of the two quotes allows. Undefined where it
   * is neither a shock nor a lower grade.
   */
  private agreedFall(standing: Standing, { day, close }: Close, priceBefore = 0): Grading | undefined {
    const { grader } = this.preview.baseOn(day, standing);
    const newest = this.preview.gradingAt(day, standing, close);
    if (!isFall(newest, grader.last)) return undefined;
    if (priceBefore <= close) return newest;
    const milder = grader.peek(priceBefore);
    if (!isFall(milder, grader.last)) return undefined;
    const isSame =
      newest.grade === milder.grade && newest.shock === milder.shock && this.depthOf(newest) === this.depthOf(milder);
    return isSame ? newest : milder;
  }

  private depthOf(grading: Grading): number {
    return shockDepth(shockSeverity(grading.return, this.preview.state.settings.grade), grading.return);
  }

  private isOwnShock({ bank }: Standing, day: Day, grading: Grading): boolean {
    const { preview } = this;
    return (
      grading.shock !== undefined &&
      !isMarketWide(grading, preview.marketMove(day, bank.index), preview.state.settings.grade)
    );
  }

  private settingOf(standing: Standing, day: Day, grading: Grading): Setting {
    const { preview } = this;
    const place = preview.gradeRanks(day).placeOf(grading.z, preview.gradingOn(day, standing).z);
    return {
      market: preview.marketMove(day, standing.bank.index),
      ...place,
      systemic: systemicRoles(preview.state, standing, 'provisional'),
    };
  }

  /** A shock is raised again as the loss deepens, and when a market-wide fall turns out to be the bank's own. */
  private judgeShock(standing: Standing, day: Day, grading: Grading): Announcement<'shock'>[] {
    if (!grading.shock) return [];
    const verdict = provisionalOn(day);
    const depth = this.depthOf(grading);
    const told = this.ledger
      .marksOf('shock', standing.bank.id)
      .filter(({ key, level }) => key === verdict.date && level >= depth);
    if (told.some(({ page }) => page)) return [];
    const isOwn = this.isOwnShock(standing, day, grading);
    if (told.length > 0 && !isOwn) return [];
    const setting = this.settingOf(standing, day, grading);
    return [
      shockEvent(standing.bank, { grading, isMarketWide: !isOwn }, setting, verdict, this.preview.state.settings.grade),
    ];
  }

  private judgeGrade(standing: Standing, day: Day, grading: Grading): Announcement<'grade'>[] {
    const verdict = provisionalOn(day);
    const before = this.preview.baseOn(day, standing).grader.last;
    const marks = this.ledger.marksOf('grade', standing.bank.id);
    const isTold = marks.some(
      ({ provisional, date, level }) => provisional && date === verdict.date && level >= grading.grade,
    );
    if (isTold || !(grading.grade > before.grade)) return [];
    return [gradeEvent(standing.bank, [before, grading], this.settingOf(standing, day, grading), verdict)];
  }

  private judgeClasses(
    standing: Standing,
    close: Close,
    priceBefore: number | undefined,
    grading: Grading | undefined,
  ): Announcement[] {
    const { preview } = this;
    const floor = grading ? ratingFloorOf(grading.grade) : NaN;
    const floored = (cluster: number): number => (floor < cluster ? floor : cluster);
    const look = preview.peek(standing, close);
    const levels = { cluster: floored(look.cluster), art: look.art };
    const isNews = (scheme: Scheme): boolean => this.isNews(standing, close.day, scheme, levels[scheme]);
    if (!SCHEMES.some(isNews)) return [];
    if (priceBefore !== undefined) {
      const { cluster, art } = preview.peek(standing, asClose(close.id, close.day, priceBefore));
      const before = { cluster: floored(cluster), art };
      for (const scheme of SCHEMES)
        if (!isWorse(scheme, before[scheme], levels[scheme])) levels[scheme] = before[scheme];
    }
    // On a month's first date the new thresholds may have moved the class, which is not the bank's doing.
    const isOwnMove = (scheme: Scheme): boolean =>
      scheme === 'cluster' || levels.art > artClassOf(preview.artOn(close.day), standing.indicators.reading);
    const raised = SCHEMES.filter((scheme) => isNews(scheme) && isOwnMove(scheme));
    return raised.map((scheme) => this.transition(standing, close, scheme, levels[scheme], grading));
  }

  /** The level that a downgrade starts from. If a refit cuts ART from four classes to three, an old 3 is not the top. */
  private heldLevel(standing: Standing, day: Day, scheme: Scheme): number {
    const { level } = standing[scheme];
    const { preview } = this;
    if (scheme === 'cluster' || level >= artClassCount(preview.state.art)) return level;
    const art = preview.artOn(day);
    return level === artClassCount(art) ? artClassOf(art, standing.indicators.reading) : level;
  }

  /** A level is old news if it was raised on this date already, or on an earlier date by that date's close. */
  private isNews(standing: Standing, day: Day, scheme: Scheme, level: number): boolean {
    if (!isWorse(scheme, level, this.heldLevel(standing, day, scheme))) return false;
    const { id } = standing.bank;
    return !this.ledger.marksOf(scheme, id).some((mark) => {
      if (!mark.provisional || isWorse(scheme, level, mark.level)) return false;
      const markDay = toDay(mark.date ?? '');
      return markDay === day || (markDay < day && this.preview.hasClose(markDay, id));
    });
  }

  private transition(
    standing: Standing,
    close: Close,
    scheme: Scheme,
    to: number,
    grading: Grading | undefined,
  ): Announcement {
    const { preview } = this;
    const { day } = close;
    const { grader } = preview.baseOn(day, standing);
    const { last } = grader;
    const isCorroborated =
      (grading ?? last).grade >= GRADE_D || (grading !== undefined && this.isOwnShock(standing, day, grading));
    const { reading, assessment, cluster } = preview.peek(standing, close);
    const art = preview.artOn(day);
    const before = standing.indicators.reading;
    const from = this.heldLevel(standing, day, scheme);
    const drivers =
      scheme === 'art'
        ? artDrivers(art, before, reading, 'downgrade')
        : grading && to < cluster
          ? gradeDrivers(last, grading, 'downgrade')
          : clusterDrivers(preview.state.scorer, before, reading, from, to);
    const event = transitionEvent(standing.bank, {
      ...{ ...provisionalOn(day), scheme, from, to, drivers, isCorroborated },
      grading: grading ?? grader.peek(close.close),
      score: orNull(assessment.score),
      artClasses: artClassCount(art),
      paging: preview.state.settings.alerts.page_on_classes,
    });
    return { ...event, price: close.close };
  }
}
