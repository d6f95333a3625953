// Reads ORCA's input, with the coordinates between asterisks.
#pragma once

#include "etr/io/molecules/z_matrix.hpp"

namespace etr::detail {

/// The fields after the asterisk that opens a line, as in "* xyz 0 1".
inline Fields starred_fields(const TextFile& file, Index line) {
  const std::string_view row = trimmed(file.line(line));
  return row.starts_with('*') ? words_of(row.substr(1, row.find('#') - 1), " \t,;") : Fields{};
}

/// In brackets after a label stands its fragment, a colon marks a ghost, and M gives a mass.
inline AtomRecord read_orca_atom(const TextFile& file, Index line, const std::string& style,
                                 ZMatrix& matrix) {
  const std::string_view row = file.line(line).substr(0, file.line(line).find('#'));
  const std::string plain = without(row, "$:");
  Fields fields;
  for (const std::string_view piece : words_of(plain, "=")) {
    for (const std::string_view word : fields_of(piece)) {
      if (!word.starts_with('(')) fields.push_back(word);
    }
  }
  if (fields.empty()) file.fail(line, "an atom needs an element");
  const std::string label(fields[0].substr(0, fields[0].find('(')));
  const bool charged = lower_case(label) == "q" || label.ends_with('>');
  if (style == "int" && fields.size() < 7)
    file.fail(line, "three atoms, a distance and two angles are needed");
  const Fields internal = style == "int" ? Fields{fields[0], fields[1], fields[4], fields[2],
                                                  fields[5], fields[3], fields[6]}
                                         : fields;
  AtomRecord atom =
      AtomRecord::labelled(line, label,
                           style == "xyz" ? matrix.add_cartesian(line, fields, charged ? 2 : 1)
                                          : matrix.add_internal(line, internal));
  if (charged || lower_case(label) == "da" || row.find(':') != std::string_view::npos)
    atom.name = "X";
  for (std::size_t k = 1; k + 1 < fields.size(); ++k) {
    if (lower_case(fields[k]) == "m") atom.mass = std::round(file.number(line, fields[k + 1]));
  }
  return atom;
}

inline AtomRecords read_orca(const TextFile& file) {
  Index line = -1;
  bool bohr = false;
  AtomRecords records;
  for (Index k = 0; k < file.size() && !records.more_records; ++k) {
    const std::string lower = lower_case(trimmed(file.line(k).substr(0, file.line(k).find('#'))));
    records.more_records = line >= 0 && starred_fields(file, k).size() > 2;
    bohr = bohr ||
           (lower.starts_with('!') && std::ranges::count(words_of(lower, "! \t"), "bohrs") > 0);
    if (line < 0 && starred_fields(file, k).size() > 2) line = k;
  }
  if (line < 0) {
    file.fail_whole(
        "no line such as '* xyz 0 1' opens coordinates, so this is not ORCA input that can be "
        "read; "
        "obabel -L formats lists the programs whose files Open Babel converts");
  }
  const Fields head = starred_fields(file, line);
  const std::string style = lower_case(head[0]) == "internal" ? "int" : lower_case(head[0]);
  if (style.ends_with("file"))
    file.fail(line, "the coordinates are in ", TextFile::quoted(head.back()),
              ": give that file instead");
  if (style != "xyz" && style != "int" && style != "gzmt")
    file.fail(line, TextFile::quoted(head[0]), " is not xyz, int or gzmt");
  records.charge = small_whole(head[1]);
  if (head.size() > 2) records.unpaired = unpaired_electrons(head[2]);
  ZMatrix matrix(file, bohr ? angstrom_per_bohr : 1);
  for (line = file.next_filled(line + 1); !trimmed(file.line(line)).starts_with('*');
       line = file.next_filled(line + 1)) {
    if (line == file.size())
      file.fail(line - 1, "the file is cut short: no asterisk closes the coordinates");
    records.add(file, read_orca_atom(file, line, style, matrix));
  }
  return records;
}

}  // namespace etr::detail
