import { threads } from "#threads";
import type { Thread, ThreadListener } from "../host.js";

/** An idle thread never keeps the process alive. After this long it also gives its memory back. */
const IDLE_MS = 10_000;

/** A thread on loan, until it is given back or terminated. */
export interface Loan extends Pick<Thread, "post" | "terminate"> {
  giveBack(): void;
}

interface Member {
  readonly thread: Thread;
  borrower?: ThreadListener;
  cancelRetirement?: () => void;
}

/** Threads that are kept for the next job, since starting one takes longer than many a job. */
export class ThreadReserve {
  private idle: Member[] = [];

  constructor(private readonly start: (listener: ThreadListener) => Thread) {}

  borrow(borrower: ThreadListener): Loan {
    const member = this.idle.pop() ?? this.recruit();
    member.cancelRetirement?.();
    member.borrower = borrower;
    member.thread.keepAlive(true);
    return {
      post: member.thread.post,
      terminate: () => this.retire(member),
      giveBack: () => {
        member.borrower = undefined;
        member.thread.keepAlive(false);
        member.cancelRetirement = threads.after(IDLE_MS, () => void this.retire(member));
        this.idle.push(member);
      },
    };
  }

  private recruit(): Member {
    const member: Member = {
      thread: this.start({
        onMessage: (message) => member.borrower?.onMessage(message),
        onFailure: (error) => {
          const { borrower } = member;
          void this.retire(member);
          borrower?.onFailure(error);
        },
      }),
    };
    return member;
  }

  private retire(member: Member): Promise<void> {
    member.borrower = undefined;
    this.idle = this.idle.filter((other) => other !== member);
    return member.thread.terminate();
  }
}
