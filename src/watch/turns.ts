/** Lets the jobs of one process run one at a time. The lock can't, since they would share its ticket. */
export class Turns {
  private last = Promise.resolve();
  private end = (): void => {};

  async take<T>(job: () => Promise<T>): Promise<T> {
    await this.begin();
    try {
      return await job();
    } finally {
      this.end();
    }
  }

  /** For the job whose turn it is: lets the others run while `wait` lasts. */
  async aside<T>(wait: () => Promise<T>): Promise<T> {
    this.end();
    try {
      return await wait();
    } finally {
      await this.begin();
    }
  }

  private begin(): Promise<void> {
    const before = this.last;
    return new Promise((begun) => {
      this.last = new Promise((ended) => {
        void before.then(() => {
          this.end = ended;
          begun();
        });
      });
    });
  }
}
