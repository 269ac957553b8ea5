package dev.oneport.bench.load;

/** Decides when calls are sent. Runs on the generator's thread. */
interface Pace {
  /** Sends whatever is due, and returns whether there are calls left to send. */
  boolean tick(long nowNanos);

  /** Runs when a connection has read all that it can. What is sent on it here gets flushed. */
  void onReadsDone(Client client);

  /** Returns whether calls fall due with time alone, so that the thread must not sleep. */
  boolean spins();
}
