package dev.gaavi.files.table.parquet;

import dev.gaavi.files.table.Table;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.CountingInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/**
 * One leaf's pages in one row group. Apache's own file reader holds the whole row group, which may
 * be the whole file.
 */
final class Pages implements PageReader {
  @SuppressWarnings("ArrayRecordComponent") // Pages are never compared.
  private record Stored(PageHeader header, byte[] bytes) {}

  private final FileChannel channel;
  private final String file;
  private final ColumnMetaData chunk;
  private final @Nullable DictionaryPage dictionary;
  private long position;

  Pages(FileChannel channel, String file, ColumnMetaData chunk) throws IOException {
    this.channel = channel;
    this.file = file;
    this.chunk = chunk;
    // Writers without a dictionary may give its offset as 0, and some with one give none.
    long offset = chunk.getDictionary_page_offset();
    position =
        offset > 0 && offset < chunk.getData_page_offset() ? offset : chunk.getData_page_offset();
    long start = position;
    Stored first = take();
    if (first.header().getType() == PageType.DICTIONARY_PAGE) {
      dictionary =
          new DictionaryPage(
              expanded(first),
              first.header().getDictionary_page_header().getNum_values(),
              encoding(first.header().getDictionary_page_header().getEncoding()));
    } else {
      dictionary = null;
      position = start;
    }
  }

  private Stored take() throws IOException {
    // Closing the stream would close the channel, which the columns share.
    InputStream in = new BufferedInputStream(Channels.newInputStream(channel.position(position)));
    var counted = new CountingInputStream(in);
    PageHeader header = Util.readPageHeader(counted);
    int size = header.getCompressed_page_size();
    if (size < 0 || position + size > channel.size()) {
      throw new EOFException();
    }
    if (Math.max(size, header.getUncompressed_page_size()) > Table.LARGEST_PART) {
      throw Table.tooLarge(file, "page");
    }
    byte[] bytes = new byte[size];
    IOUtils.readFully(counted, bytes);
    if (header.isSetCrc()) {
      var crc = new CRC32();
      crc.update(bytes);
      if ((int) crc.getValue() != header.getCrc()) {
        throw new IOException("a page's checksum is wrong");
      }
    }
    position += counted.getByteCount();
    return new Stored(header, bytes);
  }

  private BytesInput expanded(Stored page) throws IOException {
    return BytesInput.from(
        Codecs.expand(chunk.getCodec(), page.bytes(), page.header().getUncompressed_page_size()));
  }

  private static Encoding encoding(org.apache.parquet.format.Encoding stored) {
    return Encoding.valueOf(stored.name());
  }

  @Override
  public @Nullable DictionaryPage readDictionaryPage() {
    return dictionary;
  }

  @Override
  public long getTotalValueCount() {
    return chunk.getNum_values();
  }

  @Override
  public DataPage readPage() {
    try {
      while (true) {
        Stored page = take();
        PageHeader header = page.header();
        if (header.isSetData_page_header() && header.getData_page_header().getNum_values() > 0) {
          return firstVersion(page, header.getData_page_header());
        }
        if (header.isSetData_page_header_v2()
            && header.getData_page_header_v2().getNum_values() > 0) {
          return secondVersion(page, header.getData_page_header_v2());
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private DataPage firstVersion(Stored page, DataPageHeader header) throws IOException {
    return new DataPageV1(
        expanded(page),
        header.getNum_values(),
        page.header().getUncompressed_page_size(),
        null,
        encoding(header.getRepetition_level_encoding()),
        encoding(header.getDefinition_level_encoding()),
        encoding(header.getEncoding()));
  }

  /** Here the levels come first, and are never compressed. */
  private DataPage secondVersion(Stored page, DataPageHeaderV2 header) throws IOException {
    int repetitions = header.getRepetition_levels_byte_length();
    int levels = repetitions + header.getDefinition_levels_byte_length();
    byte[] values =
        Codecs.expand(
            header.isIs_compressed() ? chunk.getCodec() : CompressionCodec.UNCOMPRESSED,
            Arrays.copyOfRange(page.bytes(), levels, page.bytes().length),
            page.header().getUncompressed_page_size() - levels);
    return DataPageV2.uncompressed(
        header.getNum_rows(),
        header.getNum_nulls(),
        header.getNum_values(),
        BytesInput.from(page.bytes(), 0, repetitions),
        BytesInput.from(page.bytes(), repetitions, levels - repetitions),
        encoding(header.getEncoding()),
        BytesInput.from(values),
        null);
  }
}
