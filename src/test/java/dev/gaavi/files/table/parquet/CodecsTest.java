package dev.gaavi.files.table.parquet;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import net.jpountz.lz4.LZ4Factory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.parquet.format.CompressionCodec;

class CodecsTest {
  private static byte[] packed(byte[] plain) {
    return LZ4Factory.safeInstance().fastCompressor().compress(plain);
  }

  @Property(tries = 200, seed = "1")
  void theOldLz4IsReadBareAndInHadoopsBlocks(
      @ForAll @Size(min = 1, max = 500) byte[] plain,
      @ForAll @IntRange(min = 1, max = 600) int block)
      throws IOException {
    var framed = new ByteArrayOutputStream();
    var out = new DataOutputStream(framed);
    for (int from = 0; from < plain.length; from += block) {
      byte[] part = Arrays.copyOfRange(plain, from, Math.min(plain.length, from + block));
      out.writeInt(part.length);
      out.writeInt(packed(part).length);
      out.write(packed(part));
    }
    assertThat(Codecs.expand(CompressionCodec.LZ4, framed.toByteArray(), plain.length))
        .isEqualTo(plain);
    assertThat(Codecs.expand(CompressionCodec.LZ4, packed(plain), plain.length)).isEqualTo(plain);
  }
}
