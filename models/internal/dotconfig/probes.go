package dotconfig

import (
	"strconv"
	"strings"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models/internal/text"
)

// Where commands are not run, a .config is read with a toolchain that suits it. A file that was written here says in
// comments what its probes were taken to give. For any other the results are guessed from its lines.

const (
	probeOpening = "# Assuming that "
	probeVerb    = " gives "
)

func probeComment(setting evaluate.Setting) string {
	return probeOpening + setting.Symbol.Name + probeVerb + strconv.Quote(setting.Value)
}

// probesOf returns a setting for each probe of the tree of which the file tells something.
func probesOf(f *text.File, tree *kconfig.Tree, settings []evaluate.Setting) (probes []evaluate.Setting) {
	stated := statedProbes(f)
	guessed := guesses{}
	if len(stated) == 0 {
		for _, setting := range settings {
			guessed.from(setting)
		}
	}
	for _, s := range tree.Symbols {
		value, isKnown := stated[s.Name]
		if !isKnown {
			value, isKnown = guessed[s]
		}
		if s.Kind == kconfig.Probe && isKnown && s.Type.Accepts(value) {
			probes = append(probes, evaluate.Setting{Symbol: s, Value: value})
		}
	}
	return probes
}

func statedProbes(f *text.File) map[string]string {
	stated := map[string]string{}
	for line := range strings.SplitSeq(f.Text, "\n") {
		comment, isAssumption := strings.CutPrefix(line, probeOpening)
		verb := strings.LastIndex(comment, probeVerb+`"`)
		if !isAssumption || verb < 0 {
			continue
		}
		if value, err := strconv.Unquote(comment[verb+len(probeVerb):]); err == nil {
			stated[comment[:verb]] = value
		}
	}
	return stated
}

// guesses has what probes are taken to give.
type guesses map[*kconfig.Symbol]string

// from takes the probes to succeed that a symbol which is on needs, and a probe that is a default to give the value.
func (g guesses) from(setting evaluate.Setting) {
	s := setting.Symbol
	isOff := s.IsSwitch() && setting.Value == kconfig.No.String()
	if isOff || setting.Value == kconfig.Current.Blank(s.Type) {
		return
	}
	for _, d := range s.Definitions {
		for _, need := range d.AppendNeeds(nil) {
			g.succeed(need)
		}
	}
	for _, each := range s.Defaults() {
		switch source := each.Value.Symbol; {
		case s.HasPrompt():
		case s.IsSwitch():
			g.succeed(each.If)
			g.succeed(each.Value)
		case each.Value.Op != kconfig.OpSymbol:
		case source.Kind == kconfig.Probe:
			g[source] = setting.Value
		case source.Name == setting.Value:
			g.succeed(each.If)
		}
	}
}

// succeed takes the probes to give y that help an expression to hold.
func (g guesses) succeed(e *kconfig.Expr) {
	switch e.Op {
	case kconfig.OpSymbol:
		if e.Symbol.Kind == kconfig.Probe {
			g[e.Symbol] = kconfig.Yes.String()
		}
	case kconfig.OpAnd, kconfig.OpOr:
		for _, operand := range e.Operands {
			g.succeed(operand)
		}
	default:
	}
}
