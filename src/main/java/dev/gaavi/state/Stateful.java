package dev.gaavi.state;

/** Something that, built afresh from its definition and restored, goes on bit for bit. */
public interface Stateful {
  void sync(StateChannel channel);
}
