// Package examples holds the small models that the manual uses.
package examples

import "embed"

// Files holds the models by name, such as "cruise.iofts", harnesses, the sources of programs to test, and a
// Kconfig tree.
//
//go:embed *.iofts *.uvl *.toml kettle/main.go tally/tally.c beacon
var Files embed.FS
