import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { Model, ModelFactor } from '../../../methods/clusters/model-file.js';
import { factorLabel, formatNumber, formatShare, formatWhole } from '../../logic/format.js';
import { profilesOf } from '../../logic/model.js';
import { Rating, SignedBar } from '../../parts/marks.js';
import { figures, Table, type Column } from '../../parts/table.js';

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function Centroids({ model }: { model: Model }): VNode {
  const profiles = profilesOf(model);
  const clusters = model.branches.flatMap((branch) => branch.clusters);
  const largest = Math.max(...profiles.flatMap(({ centroids }) => centroids.map(Math.abs)));
  const totals = [
    ['Score', clusters.map(({ centroid }) => formatNumber(sum(centroid)))],
    ['Share of the sample', clusters.map(({ rows }) => formatShare(rows / sum(clusters.map((each) => each.rows))))],
  ] as const;
  return (
    <table class="centroids">
      <thead>
        <tr>
          <th scope="col">Factor</th>
          {clusters.map((_, at) => (
            <th key={at} scope="col">
              <Rating value={at + 1} />
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {profiles.map(({ name, label, centroids }) => (
          <tr key={name}>
            <th scope="row" title={name}>
              {label}
            </th>
            {centroids.map((value, at) => (
              <td key={at}>
                {formatNumber(value)}
                <SignedBar share={value / largest} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
      <tfoot>
        {totals.map(([label, cells]) => (
          <tr key={label}>
            <th scope="row">{label}</th>
            {cells.map((cell, at) => (
              <td key={at}>{cell}</td>
            ))}
          </tr>
        ))}
      </tfoot>
    </table>
  );
}

const explained = (factor: ModelFactor): number => sum(factor.explained_variance.slice(0, factor.components.length));

const FACTOR_COLUMNS: Column<ModelFactor>[] = [
  { title: 'Factor', cell: ({ name }) => factorLabel(name), class: 'unbroken' },
  { title: 'Indicators', cell: ({ indicators }) => indicators.map(({ name }) => name).join(', '), class: 'muted' },
  figures('Components', (factor) => factor.components.length, formatWhole),
  figures('Variance explained', explained, formatShare),
  figures("Cronbach's alpha", (factor) => factor.cronbach_alpha, formatNumber),
];

export function FactorTable({ model }: { model: Model }): VNode {
  return (
    <>
      <Table label="Factors" rows={model.factors} columns={FACTOR_COLUMNS} keyOf={({ name }) => name} />
      {model.left_out.length > 0 && (
        <details>
          <summary>{counted(model.left_out.length, 'indicator')} left out</summary>
          <ul class="muted">
            {model.left_out.map(({ indicator, reason, needs }) => (
              <li key={indicator}>
                <b>{indicator}</b>: {reason}
                {needs && `; it needs ${needs}`}.
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}
