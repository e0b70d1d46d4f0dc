// Package examples holds the small models that the manual uses.
package examples

import "embed"

// Files holds the models by name, such as "cruise.iofts", and the source of a program to test.
//
//go:embed *.iofts *.uvl kettle/main.go
var Files embed.FS
