package dev.gaavi.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class StateChannelTest {
  @Property(seed = "1", tries = 200)
  void whatIsWrittenIsReadBackBitForBit(
      @ForAll long number, @ForAll char[] text, @ForAll long[] bits) {
    double[] values =
        Arrays.stream(bits)
            .mapToDouble(value -> value % 3 == 0 ? 0 : Double.longBitsToDouble(value))
            .toArray();
    var writer = new StateWriter();
    writer.sync(number);
    writer.sync(new String(text));
    writer.resized(values);
    var reader = new StateReader(writer.drain());
    assertThat(reader.sync(0L)).isEqualTo(number);
    assertThat(reader.sync("")).isEqualTo(new String(text));
    assertThat(Arrays.equals(reader.resized(new double[0]), values)).isTrue();
    reader.requireEnd();
  }
}
