// Package examples holds the small models that the manual uses.
package examples

import "embed"

// Files holds the models by name, such as "cruise.iofts".
//
//go:embed *.iofts *.uvl
var Files embed.FS
