import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { BankSummary } from '../../../protocol/banks.js';
import type { WhatIfReply } from '../../../protocol/what-if.js';
import { isInMarket } from '../../logic/condition.js';
import { formatMove, formatNumber, formatPrice, formatWhole } from '../../logic/format.js';
import { Drivers } from '../../parts/event-list.js';
import { GradeMark, Rating } from '../../parts/marks.js';
import { Empty, Fact, Facts, Loaded, Panel } from '../../parts/panel.js';
import { useResource } from '../../state/resource.js';
import { parameter, setParameters } from '../../state/route.js';

/** In per cent. */
const SHOCKS = { least: -90, most: 50, first: -10 };
/** The slider's value reaches the page's URL after this delay, since browsers limit how often that may change. */
const ADDRESS_DELAY_MS = 200;

function linkedShock(): number {
  const shock = Number.parseInt(parameter('shock'));
  return shock >= SHOCKS.least && shock <= SHOCKS.most ? shock : SHOCKS.first;
}

function Outcome({ outcome }: { outcome: WhatIfReply['banks'][number] }): VNode {
  const { before, shock, price } = outcome;
  return (
    <div class="outcome">
      <p class="muted">
        At {formatPrice(price)}, a move of {formatMove(shock)}
        {outcome.shock_kind && <b class="falls">, which would be a shock</b>}:
      </p>
      <Facts>
        <Fact label="Grade">
          <GradeMark value={before.grade} /> → <GradeMark value={outcome.grade} />
        </Fact>
        {outcome.rating !== null && (
          <>
            <Fact label="Rating">
              <Rating value={before.rating} /> → <Rating value={outcome.rating} />
            </Fact>
            <Fact label="Rank">
              {formatWhole(before.rank)} → {formatWhole(outcome.rank)}
            </Fact>
            <Fact label="Score">
              {formatNumber(before.score, 1)} → {formatNumber(outcome.score, 1)}
            </Fact>
            <Fact label="ART class">
              {formatWhole(before.art_class)} → {formatWhole(outcome.art_class)}
            </Fact>
          </>
        )}
      </Facts>
      <Drivers drivers={outcome.drivers} />
    </div>
  );
}

function Slider({ id }: { id: string }): VNode {
  const linked = linkedShock();
  const [shock, setShock] = useState(linked);
  useEffect(() => setShock(linked), [linked]);
  useEffect(() => {
    if (shock === linked) return undefined;
    const timer = setTimeout(() => setParameters({ shock: `${shock}` }), ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [shock]);
  const reply = useResource(id, (client) => client.whatIf({ shocks: { [id]: shock / 100 } }), {
    on: shock,
    everySeconds: 5,
  });
  const text = formatMove(shock / 100).replace('.0', '');
  return (
    <>
      <div class="slider">
        <input
          type="range"
          aria-label="Move of the share price"
          aria-valuetext={text}
          min={SHOCKS.least}
          max={SHOCKS.most}
          value={shock}
          onInput={(event) => setShock(event.currentTarget.valueAsNumber)}
        />
        <b>{text}</b>
      </div>
      <Loaded from={reply}>{({ banks: [outcome] }) => outcome && <Outcome outcome={outcome} />}</Loaded>
    </>
  );
}

export function WhatIf({ bank }: { bank: BankSummary }): VNode {
  return (
    <Panel
      title="What if the price moved?"
      note="As if its latest price, so moved, were the next close. Nothing is changed and nobody is alerted."
    >
      {isInMarket(bank) && bank.close !== null ? (
        <Slider id={bank.id} />
      ) : (
        <Empty>It has no recent price to move.</Empty>
      )}
    </Panel>
  );
}
