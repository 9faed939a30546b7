// The task list of a wizard with `order: tasks`.

import { hasTaskList } from '../../wizard/navigation.ts';
import { page, type Reply, redirectToPosition } from '../reply/reply.ts';
import type { FormRequest } from '../request/form-request.ts';
import { tasksView } from '../views/tasks-view.ts';

export function getTasks(request: FormRequest): Reply {
  return hasTaskList(request.session.journey)
    ? page(request, 'tasks', tasksView(request))
    : redirectToPosition(request);
}
