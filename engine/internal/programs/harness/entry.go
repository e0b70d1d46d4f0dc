package harness

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"spinal/models"
)

// A document is a TOML file whose values have not been given types yet.
type document struct {
	path string
	meta toml.MetaData
	// order has the place of each key among all, as its dotted text.
	order map[string]int
}

// An entry is a key with its value. Its methods abandon the work at a mistake, with its line.
type entry struct {
	*document
	key   toml.Key
	value toml.Primitive
}

// parse returns the entries at the top of a file, in its order.
func parse(path, text string) ([]entry, error) {
	var top map[string]toml.Primitive
	meta, err := toml.Decode(text, &top)
	if mistake, ok := errors.AsType[toml.ParseError](err); ok {
		return nil, models.Position{File: path, Line: mistake.Position.Line}.Errorf("%s", withAdvice(mistake.Message))
	}
	if err != nil {
		return nil, models.Position{File: path}.Errorf("%v", err)
	}
	d := &document{path: path, meta: meta, order: map[string]int{}}
	for i, key := range slices.Backward(meta.Keys()) {
		for length := range key {
			d.order[key[:length+1].String()] = i
		}
	}
	return d.entries(nil, top), nil
}

// withAdvice adds to the library's messages about a backslash, which is mostly part of a path or a pattern.
func withAdvice(message string) string {
	if strings.Contains(message, "invalid escape") || strings.Contains(message, "hexadecimal digits after") {
		return message + "; to keep a backslash, write the text in single quotes"
	}
	return message
}

// entries returns those of a table, in the order of the file.
func (d *document) entries(parent toml.Key, table map[string]toml.Primitive) (all []entry) {
	for name := range maps.Keys(table) {
		all = append(all, entry{d, append(slices.Clip(parent), name), table[name]})
	}
	slices.SortFunc(all, func(a, b entry) int { return cmp.Compare(d.order[a.key.String()], d.order[b.key.String()]) })
	return all
}

// name returns the last part of the key.
func (e entry) name() string { return e.key[len(e.key)-1] }

// A locator refuses every value, because the library tells the line of a key only in an error.
type locator struct{}

func (*locator) UnmarshalTOML(any) error { return errors.ErrUnsupported }

func (e entry) position() models.Position {
	refusal, _ := errors.AsType[toml.ParseError](e.meta.PrimitiveDecode(e.value, &locator{}))
	if refusal.Position.Line == 0 { // a table that only a dotted key opens has the line of its first entry
		if inner, _ := e.asTable(); len(inner) > 0 {
			return inner[0].position()
		}
	}
	return models.Position{File: e.path, Line: refusal.Position.Line}
}

func (e entry) origin() origin { return origin{e.key, e.position} }

func (e entry) fail(format string, args ...any) { e.origin().fail(format, args...) }

// failAsUnknown is for a key that is none of the known ones.
func (e entry) failAsUnknown(known []string) {
	e.fail("unknown key %s%s", e.key, cmp.Or(didYouMean(e.name(), known), "; the keys are "+strings.Join(known, ", ")))
}

// decode returns the value as a T, which the message for another type describes as expected.
func decode[T string | bool | []string](e entry, expected string) (value T) {
	if e.meta.PrimitiveDecode(e.value, &value) != nil {
		e.fail("%s: expected %s", e.key, expected)
	}
	return value
}

func (e entry) text() string { return decode[string](e, "a string in quotes") }

func (e entry) flag() bool { return decode[bool](e, "true or false") }

func (e entry) list() []string { return decode[[]string](e, `a list of strings, such as ["a", "b"]`) }

func (e entry) isList() bool { return e.meta.Type(e.key...) == "Array" }

func (e entry) duration() time.Duration {
	const expected = `a time in quotes, such as "200ms"`
	d, err := time.ParseDuration(decode[string](e, expected))
	if err != nil || d < 0 {
		e.fail("%s: expected %s", e.key, expected)
	}
	return d
}

func (e entry) asTable() ([]entry, bool) {
	var table map[string]toml.Primitive
	// The library leaves the map alone, without an error, if the value is no table.
	err := e.meta.PrimitiveDecode(e.value, &table)
	return e.entries(e.key, table), err == nil && table != nil
}

func (e entry) table() []entry {
	entries, isTable := e.asTable()
	if !isTable {
		e.fail("%s: expected a table, which starts with the line [%[1]s]", e.key)
	}
	return entries
}
