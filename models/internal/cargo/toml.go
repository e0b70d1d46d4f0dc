package cargo

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/BurntSushi/toml"

	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A document is a TOML file whose values have not been given types yet.
type document struct {
	path   string
	meta   toml.MetaData
	layout layout
	// order has the place of each key among all, by its dotted text.
	order map[string]int
}

// An entry is a key with its value. Its methods fail if the value has another type.
type entry struct {
	*document
	key    toml.Key
	value  toml.Primitive
	parent toml.Primitive
	place  int // in the order of the file
}

// A table is some entries, in the order of the file.
type table []entry

// parse returns the top of a file. It may fail.
func parse(f *text.File) table {
	d := &document{path: f.Name, layout: scanLayout(f), order: map[string]int{}}
	var (
		top map[string]toml.Primitive
		err error
	)
	d.meta, err = toml.Decode(f.Text, &top)
	if mistake, ok := errors.AsType[toml.ParseError](err); ok {
		syntax.Fail(models.Position{File: f.Name, Line: max(1, mistake.Position.Line)}, "%s", mistake.Message)
	}
	if err != nil {
		syntax.Fail(models.Position{File: f.Name}, "%v", err)
	}
	for i, key := range slices.Backward(d.meta.Keys()) {
		for length := range key {
			d.order[key[:length+1].String()] = i
		}
	}
	return entry{document: d}.entries(top)
}

// entries takes the values of the table that e is.
func (e entry) entries(values map[string]toml.Primitive) (t table) {
	for name, value := range values {
		key := append(slices.Clip(e.key), name)
		t = append(t, entry{
			document: e.document,
			key:      key,
			value:    value,
			parent:   e.value,
			place:    e.order[key.String()],
		})
	}
	slices.SortFunc(t, byPlace)
	return t
}

func byPlace(a, b entry) int { return cmp.Compare(a.place, b.place) }

func (t table) find(name string) (entry, bool) {
	for _, e := range t {
		if e.name() == name {
			return e, true
		}
	}
	return entry{}, false
}

// table returns the entries of the table with a name, or none if it is missing.
func (t table) table(name string) table {
	if e, exists := t.find(name); exists {
		return e.table()
	}
	return nil
}

// name returns the last part of the key.
func (e entry) name() string { return e.key[len(e.key)-1] }

func (e entry) position() models.Position {
	if line := e.lineOf(e.value); line > 0 {
		return models.Position{File: e.path, Line: line}
	}
	// A table that only a dotted key opens has the line of its first entry.
	if inner, _ := e.asTable(); len(inner) > 0 {
		return inner[0].position()
	}
	// The library notes the line of the empty key as that of its table.
	return models.Position{File: e.path, Line: e.lineOf(e.parent)}
}

// lineOf returns 0 if the library has no line for a value. It tells one only in an error, so it is asked for a type
// that it cannot decode. A [toml.ParseError] would do too, but each of those copies the whole file.
func (d *document) lineOf(value toml.Primitive) (line int) {
	refusal := d.meta.PrimitiveDecode(value, new(chan struct{}))
	if _, err := fmt.Sscanf(refusal.Error(), "toml: line %d", &line); err != nil {
		return 0
	}
	return line
}

func (e entry) fail(format string, args ...any) { syntax.Fail(e.position(), format, args...) }

func (e entry) asTable() (table, bool) {
	var values map[string]toml.Primitive
	// The library leaves the map alone, without an error, if the value is no table.
	err := e.meta.PrimitiveDecode(e.value, &values)
	return e.entries(values), err == nil && values != nil
}

func (e entry) table() table {
	t, isTable := e.asTable()
	if !isTable {
		e.fail("%s: expected a table", e.key)
	}
	return t
}

func (e entry) asString() (s string, ok bool) {
	ok = e.meta.PrimitiveDecode(e.value, &s) == nil
	return s, ok
}

func (e entry) flag() (on bool) {
	if e.meta.PrimitiveDecode(e.value, &on) != nil {
		e.fail("%s: expected true or false, without quotes", e.key)
	}
	return on
}

// An item is a string in an array.
type item struct {
	text string
	at   models.Position
}

func (e entry) items() []item {
	var texts []string
	if e.meta.PrimitiveDecode(e.value, &texts) != nil {
		e.fail(`%s: expected a list of strings, such as ["a", "b"]`, e.key)
	}
	at := e.position()
	lines := e.layout[at.Line]
	items := make([]item, len(texts))
	for i, s := range texts {
		if len(lines) == len(texts) {
			at.Line = lines[i]
		}
		items[i] = item{text: s, at: at}
	}
	return items
}
