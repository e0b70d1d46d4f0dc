package kparse

import (
	"fmt"
	"strings"

	"spinal/internal/kconfig"
	"spinal/models/internal/limit"
)

// names has the symbols that the statements so far have mentioned.
type names struct {
	words, constants map[string]*kconfig.Symbol
	probes           map[probeKey]*kconfig.Symbol
	// probeNames counts the probes of each spelling, since a variable may change between two uses.
	probeNames map[string]int
	untyped    []untypedProbe
	// environment has the variable of each symbol with "option env".
	environment map[*kconfig.Symbol]string
}

// A probeKey tells probes apart. One that is used as several types is several probes.
type probeKey struct {
	text string
	typ  kconfig.Type
}

// An untypedProbe is the default or the bound of a symbol whose type may be still to come.
type untypedProbe struct {
	token token
	line  kconfig.Line
	owner *kconfig.Symbol
	place **kconfig.Symbol
}

func newNames() names {
	levels := func() map[string]*kconfig.Symbol {
		return map[string]*kconfig.Symbol{"n": kconfig.N, "m": kconfig.M, "y": kconfig.Y}
	}
	return names{
		words:       levels(),
		constants:   levels(),
		probes:      map[probeKey]*kconfig.Symbol{},
		probeNames:  map[string]int{},
		environment: map[*kconfig.Symbol]string{},
	}
}

func (p *parser) add(s *kconfig.Symbol) {
	if len(p.tree.Symbols) == limit.Features {
		fail(p.line, "the tree has more than the limit of %d symbols", limit.Features)
	}
	p.tree.Add(s)
}

func intern(symbols map[string]*kconfig.Symbol, name string, kind kconfig.Kind) *kconfig.Symbol {
	s := symbols[name]
	if s == nil {
		s = &kconfig.Symbol{Name: name, Kind: kind}
		symbols[name] = s
	}
	return s
}

func (p *parser) constant(text string) *kconfig.Symbol {
	return intern(p.constants, text, kconfig.Constant)
}

// operand reads a symbol or a constant. A probe gets the given type.
func (p *parser) operand(probeType kconfig.Type) *kconfig.Symbol {
	switch t := p.peek(); {
	case t.kind == quoted:
		return p.constant(p.take().text)
	case t.kind == probe:
		return p.probe(p.take(), p.line, probeType)
	case t.kind == end || t.kind == sign || p.sees("if"):
		p.expected("a symbol or a value")
	}
	return intern(p.words, p.take().text, kconfig.Undefined)
}

// option reads a name that a config statement could define.
func (p *parser) option(what string) *kconfig.Symbol {
	t := p.peek()
	isWord := t.kind == word && t.text != "if" || t.kind == expansion
	isOdd := strings.ContainsFunc(t.text, func(r rune) bool { return r > 'z' || !isWordByte(byte(r)) })
	if !isWord || isOdd || intern(p.words, t.text, kconfig.Undefined).Kind == kconfig.Constant {
		p.expected(what)
	}
	return p.words[p.take().text]
}

// valueOf reads an operand that gives a value to the owner, and puts it in its place.
func (p *parser) valueOf(owner *kconfig.Symbol, place **kconfig.Symbol) {
	if p.peek().kind == probe {
		p.untyped = append(p.untyped, untypedProbe{p.take(), p.line, owner, place})
		return
	}
	*place = p.operand(owner.Type)
}

// typeProbes is for when every symbol has its type.
func (p *parser) typeProbes() {
	for _, u := range p.untyped {
		*u.place = kconfig.N
		if u.owner.Type != kconfig.Untyped {
			*u.place = p.probe(u.token, u.line, u.owner.Type)
		}
	}
}

// probe returns the symbol for a token. One that is no number or string is taken to give y or n.
func (p *parser) probe(t token, line kconfig.Line, typ kconfig.Type) *kconfig.Symbol {
	if typ == kconfig.Tristate {
		typ = kconfig.Bool
	}
	key := probeKey{t.text, typ}
	s := p.probes[key]
	if s == nil {
		s = &kconfig.Symbol{Name: p.probeName(t.spelling), Kind: kconfig.Probe, Type: typ}
		s.Definitions = []*kconfig.Definition{{Symbol: s, Line: line}}
		p.probes[key] = s
		p.add(s)
	}
	return s
}

// probeName numbers the probes that are spelt alike, from the second on.
func (p *parser) probeName(spelling string) string {
	spelling = strings.ToValidUTF8(spelling, "?")
	p.probeNames[spelling]++
	if n := p.probeNames[spelling]; n > 1 {
		return fmt.Sprintf("%s #%d", spelling, n)
	}
	return spelling
}
