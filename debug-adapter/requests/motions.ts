import type { Handlers, Reply } from '../channel';
import type { Session } from '../session';

type Kind = 'continue' | 'reverse' | 'instruction' | 'cycle' | 'out' | 'back';

export function motionRequests(session: Session): Handlers {
  const move =
    (kind: Kind) =>
    ({ threadId }: { threadId?: number }): Reply => {
      const { execution } = session;
      execution.requireStop();
      const machine = (execution.focus = session.machine(threadId));
      execution.target.board?.refuse({ kind, machine });
      session.references.clear();
      return { body: { allThreadsContinued: true }, after: () => execution.move({ kind, machine }) };
    };
  return {
    continue: move('continue'),
    reverseContinue: move('reverse'),
    next: move('instruction'),
    stepIn: move('cycle'),
    stepOut: move('out'),
    stepBack: move('back'),
    pause: () => session.execution.target.pause(),
  };
}
