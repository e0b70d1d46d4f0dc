package dotconfig

import (
	"bytes"
	"strings"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
)

type writer struct {
	bytes.Buffer
	*evaluate.Configuration
	isDone []bool // by symbol
	// isAfterMenu says that a blank line must come before the next symbol.
	isAfterMenu bool
}

// Write returns the .config of a configuration, with the comments that the configurator gives it.
func Write(c *evaluate.Configuration) []byte {
	w := &writer{Configuration: c, isDone: make([]bool, len(c.Tree.Symbols))}
	w.WriteString("#\n# Automatically generated file; DO NOT EDIT.\n")
	w.line("# " + c.Tree.Title)
	w.WriteString("#\n")
	for _, s := range c.Tree.Symbols {
		if s.Kind == kconfig.Probe {
			w.line(probeComment(evaluate.Setting{Symbol: s, Value: c.Written(s)}))
		}
	}
	w.entries(c.Tree.Menu)
	return w.Bytes()
}

// line keeps a text on one line. Only an environment variable can bring a line end into a title or a value.
func (w *writer) line(content string) {
	w.WriteString(strings.ReplaceAll(content, "\n", " "))
	w.WriteByte('\n')
}

func (w *writer) entries(menu []*kconfig.Entry) {
	for _, e := range menu {
		isShown := e.Heading != nil && w.Shows(e.Heading)
		if isShown {
			w.WriteString("\n#\n")
			w.line("# " + e.Heading.Title)
			w.WriteString("#\n")
			w.isAfterMenu = false
		}
		if e.Kind == kconfig.ConfigEntry {
			w.symbol(e.Definition.Symbol)
		}
		w.entries(e.Children)
		if isShown && e.Kind == kconfig.MenuEntry {
			w.line("# end of " + e.Heading.Title)
			w.isAfterMenu = true
		}
	}
}

func (w *writer) symbol(s *kconfig.Symbol) {
	if w.isDone[s.ID] || !w.IsWritten(s) {
		return
	}
	w.isDone[s.ID] = true
	if w.isAfterMenu {
		w.WriteByte('\n')
		w.isAfterMenu = false
	}
	w.line(w.Tree.Line(s, w.Written(s)))
}
