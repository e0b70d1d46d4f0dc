// Package table reads a list of products from a table: a header of names, and then a row for each product.
//
// A cell says whether its feature is on (marks.go), or names a member of the group that the heading stands for
// (groups.go). A spreadsheet or a person may have changed the separator, put a title above the header, turned the
// table on its side (find.go), left rows and columns empty, or added columns with labels or remarks (labels.go).
// Not every row is a product (asides.go), and a stray quote may have joined several (quotes.go).
// Each product may come with the result of a run (results.go).
//
// The rows are gone through twice: to see what each column holds (columns.go), and to read the products
// (read.go). They are not kept, since a sample may have millions of cells.
package table
