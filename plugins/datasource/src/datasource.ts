import {
  DataSourceApi,
  LoadingState,
  type DataQueryRequest,
  type DataQueryResponse,
  type DataSourceInstanceSettings,
  type ScopedVars,
  type TestDataSourceResponse,
} from '@grafana/data';
import { combineLatest, map, of, type Observable } from 'rxjs';
import { listChoices, variableQueryOf, type Choice, type ChoiceSource } from './choices.js';
import { ProxiedClient } from './client.js';
import { AnnotationEditor } from './editors/annotation-editor.js';
import { checkHealth } from './health.js';
import { Link } from './live/link.js';
import type { Query, VariableQuery } from './query.js';
import { Runner } from './runner.js';
import type { Settings } from './settings.js';
import { expandFilter, expandList } from './templates.js';
import { Variables } from './variables.js';

function expanded(query: Query, scoped: ScopedVars): Query {
  return { ...query, ...expandFilter(query, scoped), fields: expandList(query.fields, scoped) };
}

export class TailwatchDataSource extends DataSourceApi<Query, Settings> implements ChoiceSource {
  private readonly link: Link;
  private readonly runner: Runner;

  constructor(instance: DataSourceInstanceSettings<Settings>) {
    super(instance);
    this.link = new Link(new ProxiedClient(instance.url ?? ''), instance.jsonData);
    this.runner = new Runner(this.link, instance.uid);
    this.variables = new Variables(this);
    this.annotations = {
      QueryEditor: AnnotationEditor,
      // Grafana waits for an annotation query to end, so it is never live.
      prepareQuery: ({ target }) => ({ refId: 'Anno', ...target, queryType: 'annotations', live: false }),
    };
  }

  override getDefaultQuery(): Partial<Query> {
    return { queryType: 'banks', live: true };
  }

  /** Each response replaces the last, and so holds all that is to be shown. */
  query(request: DataQueryRequest<Query>): Observable<DataQueryResponse> {
    const queries = request.targets.filter(({ hide }) => !hide).map((query) => expanded(query, request.scopedVars));
    if (queries.length === 0) return of({ data: [], state: LoadingState.Done });
    const state = queries.some(({ live }) => live) ? LoadingState.Streaming : LoadingState.Done;
    return combineLatest(queries.map((query) => this.runner.run(query, request))).pipe(
      map((results) => {
        const errors = results.flatMap(({ error }) => error ?? []);
        const data = results.flatMap(({ frames }) => frames);
        const response = { key: queries[0].refId, data, state };
        return errors.length > 0 ? { ...response, state: LoadingState.Error, errors } : response;
      }),
    );
  }

  override metricFindQuery(query: VariableQuery | string, options?: { scopedVars?: ScopedVars }): Promise<Choice[]> {
    const given = variableQueryOf(query);
    return listChoices({ ...given, ...expandFilter(given, options?.scopedVars ?? {}) }, () => this.link.snapshot());
  }

  override interpolateVariablesInQueries(queries: Query[], scoped: ScopedVars): Query[] {
    return queries.map((query) => ({ ...expanded(query, scoped), datasource: this.getRef() }));
  }

  testDatasource(): Promise<TestDataSourceResponse> {
    return checkHealth(this.link.client, this.link.settings);
  }
}
