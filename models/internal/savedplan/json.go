package savedplan

import (
	"encoding/json"
	"iter"
	"maps"
	"slices"
	"strings"

	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/internal/syntax"
	"spinal/models/internal/text"
)

// A scanner goes through well-formed JSON, and knows where each value starts. Its methods may fail.
type scanner struct {
	file    *text.File
	decoder *json.Decoder
}

func newScanner(f *text.File) scanner {
	decoder := json.NewDecoder(strings.NewReader(f.Text))
	decoder.UseNumber()
	return scanner{f, decoder}
}

// rest returns the text from the next token on.
func (s scanner) rest() string {
	return strings.TrimLeft(s.file.Text[s.decoder.InputOffset():], " \t\n,:")
}

// position returns that of the next token.
func (s scanner) position() models.Position { return s.file.At(len(s.file.Text) - len(s.rest())) }

func (s scanner) next() json.Token {
	token, err := s.decoder.Token()
	syntax.Check(err)
	return token
}

func (s scanner) skip() { syntax.Check(s.decoder.Decode(new(json.RawMessage))) }

// skipNull passes a null, which Go writes for an empty list, and reports whether there was one.
func (s scanner) skipNull() bool {
	isNull := strings.HasPrefix(s.rest(), "null")
	if isNull {
		s.skip()
	}
	return isNull
}

// require fails unless the next value starts with one of the given characters.
func (s scanner) require(starts, expected string) {
	first := s.rest()[0]
	if strings.IndexByte(starts, first) >= 0 {
		return
	}
	found := "a number"
	switch first {
	case '{':
		found = "an object"
	case '[':
		found = "a list"
	case '"':
		found = "a string"
	case 't', 'f':
		found = "a truth value"
	case 'n':
		found = "null"
	}
	syntax.Fail(s.position(), "expected %s, found %s", expected, found)
}

func (s scanner) text(expected string) string {
	s.require(`"`, expected)
	return s.next().(string)
}

func (s scanner) integer(expected string) int {
	at := s.position()
	s.require("-0123456789", expected)
	number := s.next().(json.Number)
	n, err := number.Int64()
	if err != nil {
		syntax.Fail(at, "expected %s, found %s", expected, text.Excerpt(number.String()))
	}
	return int(n)
}

// list yields the position of each element, which the caller must then read.
func (s scanner) list(expected string) iter.Seq[models.Position] {
	return func(yield func(models.Position) bool) {
		s.require("[", expected)
		s.next()
		for s.decoder.More() {
			if !yield(s.position()) {
				return
			}
		}
		s.next()
	}
}

// A field says how to read the value of a key.
type field struct {
	read       func()
	isOptional bool
}

type key struct {
	name string
	at   models.Position
}

// object reads an object, whose keys may be in any letter case. Other keys are passed over, since a report and
// a later version have more, unless they look like a field that is missing.
func (s scanner) object(expected string, fields map[string]field) {
	start := s.position()
	s.require("{", expected)
	s.next()
	var others []key
	seen := map[string]bool{}
	for s.decoder.More() {
		k := key{at: s.position()}
		k.name = s.text("a key")
		name := strings.ToLower(k.name)
		f, isKnown := fields[name]
		switch {
		case !isKnown:
			others = append(others, k)
			s.skip()
		case seen[name]:
			syntax.Fail(k.at, "the key %q is given twice", name)
		default:
			seen[name] = true
			f.read()
		}
	}
	s.next()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		typo := slices.IndexFunc(others, func(k key) bool { return suggest.IsTypo(k.name, name) })
		switch {
		case seen[name]:
		case typo >= 0 && fields[name].isOptional:
			s.file.Warnf(others[typo].at, "the key %q is ignored; did you mean %q?", others[typo].name, name)
		case typo >= 0:
			syntax.Fail(others[typo].at, "unknown key %q; did you mean %q?", others[typo].name, name)
		case !fields[name].isOptional:
			syntax.Fail(start, "expected %s", expected)
		}
	}
}
