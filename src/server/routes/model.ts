// The routes that show the model, and those that start long work.
import { z } from 'zod';
import { currentWarnings } from '../../methods/clusters/fitness.js';
import { parseModel } from '../../methods/clusters/model-file.js';
import { classStatisticsSchema, jobStatusSchema, refitRequestSchema } from '../../protocol/system.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import type { Jobs } from '../../runtime/jobs.js';
import type { AuditLog } from '../../store/audit-log.js';
import type { Api } from '../api.js';
import { HttpError } from '../http-error.js';
import { actorOf } from './audit.js';

const started = { 202: jobStatusSchema };
const progress = { 200: jobStatusSchema };

export function modelRoutes(api: Api, live: LiveMonitor, jobs: Jobs, audit: AuditLog): void {
  api.get(
    '/v1/model',
    { schema: { summary: 'The model in use, as its file has it, and its `current_warnings`' } },
    () =>
      live.readInSlices(function* ({ state: { scorer, calculator } }) {
        return { ...scorer.model, current_warnings: yield* currentWarnings(scorer, calculator) };
      }),
  );
  api.get(
    '/v1/model/classes',
    {
      schema: {
        summary: "This month's ART classes, and the transition matrices",
        response: {
          200: classStatisticsSchema.extend({ art: z.looseObject({}).describe('The classes, or a `reason`') }),
        },
      },
    },
    () => live.read(({ state }) => ({ art: { ...state.art }, ...structuredClone(state.statistics) })),
  );
  api.put(
    '/v1/model',
    {
      schema: {
        summary: 'Swap in a model file; the changes of rating that follow have the cause "model"',
        body: z.looseObject({}),
        response: { 200: z.object({ model: z.string(), swapped: z.boolean() }) },
      },
    },
    async (request) => {
      const model = parseModel(request.body, 'The body');
      const summary = `swapped in model ${model.id}, in place of ${live.status().model.id}`;
      const swapped = await jobs.swapModel(model);
      if (swapped) await audit.record(actorOf(request), { action: 'swap_model', subject: model.id, summary });
      return { model: model.id, swapped };
    },
  );

  api.post(
    '/v1/model/refit',
    {
      schema: { summary: 'Fit on the stored history, and swap', body: refitRequestSchema.nullish(), response: started },
    },
    async (request, reply) => {
      if (!jobs.startRefit(request.body ?? {})) throw new HttpError(409, 'a refit is running already');
      const { status } = jobs.refit;
      const summary = 'started a refit, which swaps in its model';
      await audit.record(actorOf(request), { action: 'refit', subject: null, summary });
      return reply.code(202).send(status);
    },
  );
  api.get(
    '/v1/model/refit',
    { schema: { summary: 'How the last refit went', response: progress } },
    () => jobs.refit.status,
  );

  api.post(
    '/v1/network/bootstrap',
    { schema: { summary: "Test the network's edges anew", response: started } },
    async (request, reply) => {
      if (!(await jobs.startBootstrap())) throw new HttpError(409, 'a bootstrap is running already');
      const { status } = jobs.bootstrap;
      const summary = "started a test of the network's edges";
      await audit.record(actorOf(request), { action: 'bootstrap', subject: null, summary });
      return reply.code(202).send(status);
    },
  );
  api.get(
    '/v1/network/bootstrap',
    { schema: { summary: 'How the last bootstrap went', response: progress } },
    () => jobs.bootstrap.status,
  );
}
