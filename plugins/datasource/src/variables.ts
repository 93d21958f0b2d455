import {
  CustomVariableSupport,
  createDataFrame,
  FieldType,
  type DataQueryRequest,
  type DataQueryResponse,
} from '@grafana/data';
import { defer, map, type Observable } from 'rxjs';
import type { ChoiceSource } from './choices.js';
import { VariableEditor } from './editors/variable-editor.js';
import type { VariableQuery } from './query.js';

export class Variables extends CustomVariableSupport<ChoiceSource, VariableQuery> {
  editor = VariableEditor;

  constructor(private readonly source: ChoiceSource) {
    super();
  }

  query({ targets, scopedVars }: DataQueryRequest<VariableQuery>): Observable<DataQueryResponse> {
    return defer(() => this.source.metricFindQuery(targets[0], { scopedVars })).pipe(
      map((choices) => {
        const fields = (['text', 'value'] as const).map((name) => {
          return { name, type: FieldType.string, values: choices.map((choice) => choice[name]) };
        });
        return { data: [createDataFrame({ fields })] };
      }),
    );
  }
}
