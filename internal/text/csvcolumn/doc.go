// Package csvcolumn reads numbers, durations and timestamps from a table as a spreadsheet saves it, and
// detects the separator and the decimal mark.
//
// [Read], in column.go, reads the numbers or durations of one column, and [ReadTimes], in times.go, its
// timestamps. The header is the row that contains the column's name, and it also shows which separator is
// used (header.go, header_doubt.go, rownames.go). A file of one column needs no name (single.go). Both functions take their cells from
// the rows that a [Source] picks (source.go, where.go). Their messages name the keys of a model file.
//
// [ReadTable], in table.go, reads all columns. The first row of numbers shows the separator, and a
// header is optional (preamble.go). Leading columns that only label the rows are left out (index.go).
//
// In all, any rows above the header are a title, and are skipped. The last rows are a footer, and are left
// out, if they sum up the others (total.go, profile.go, table_total.go). So are a column's first rows, if
// they are also labelled (total_above.go). All the numbers together decide
// the decimal mark (number.go). If they are ambiguous, the result is an error, except that commas between
// the cells may settle it for the point.
package csvcolumn
