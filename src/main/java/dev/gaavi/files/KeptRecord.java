package dev.gaavi.files;

import java.util.function.Supplier;

/**
 * What must be known of a record to refuse it, also once its file has moved on.
 *
 * @param part the file that it is in
 * @param line see {@link DataFile#line()}
 * @param inFolder that file's path within the folder that is read, or empty
 * @param size its bytes, if it was text
 * @param original the record as it was written, or as JSON if it was not written as text
 */
public record KeptRecord(
    DataFile part, long line, String inFolder, long size, Supplier<byte[]> original) {
  KeptRecord within(String path) {
    return new KeptRecord(part, line, path, size, original);
  }

  String placeInPart() {
    return (part instanceof TableFile ? "row " : "line ") + line;
  }

  String place() {
    return placeInPart() + (inFolder.isEmpty() ? "" : " of " + inFolder);
  }
}
