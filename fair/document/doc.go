// Package document reads and writes the files that hold an instance, an
// outcome and the claims made for it.
//
// [Read] and [ReadFile] take JSON, CSV, TSV, xlsx workbooks, Spliddit instances
// and PrefLib categories and rankings, gzipped or not, as people really save
// them. Every number is taken exactly from its text. A file with two plausible
// readings is refused, with a message that names the place and the flag (each
// has its field in [Options]) that settles it. Whatever else the reader
// assumed, skipped or changed comes back as notes, which a program should show.
//
// [ReadChances] takes a bare matrix of chances in the same formats.
//
// [Write] writes the one canonical JSON form. Its bytes never change between
// releases, so their hash identifies a document.
//
// docs/formats.md specifies the formats and their limits.
package document
