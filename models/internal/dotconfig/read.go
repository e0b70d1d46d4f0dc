// Package dotconfig reads and writes the .config files of a Kconfig tree, as its configurator does.
package dotconfig

import (
	"fmt"
	"strings"

	"spinal/internal/kconfig"
	"spinal/internal/kconfig/evaluate"
	"spinal/models"
	"spinal/models/internal/text"
)

// A line is one that is neither blank nor a comment.
type line struct {
	number int
	text   string
	// setting has no symbol if the line is not read. Then flaw says why.
	setting evaluate.Setting
	flaw    string
}

// Read returns what the configurator makes of a file. It gives f one warning for all lines that have no effect.
func Read(f *text.File, tree *kconfig.Tree) *evaluate.Configuration {
	var lines []line
	var settings []evaluate.Setting
	for i, content := range strings.Split(f.Text, "\n") {
		l := line{number: i + 1, text: content}
		if name, value, isSetting := split(content); isSetting {
			l.setting, l.flaw = settingOf(tree, name, value)
		} else if isBlankOrComment(content) {
			continue
		} else {
			l.flaw = fmt.Sprintf(`expected "%sNAME=value" at the start of the line`, tree.Prefix)
		}
		if content[0] == '#' && !strings.HasSuffix(content, kconfig.UnsetSuffix) {
			switch {
			case l.flaw != "":
				continue // it is a sentence
			case tree.Dialect == kconfig.Current:
				l.setting, l.flaw = evaluate.Setting{}, "with more at its end, if only a blank, it is just a comment"
			}
		}
		lines = append(lines, l)
		if l.flaw == "" {
			settings = append(settings, l.setting)
		}
	}
	c := evaluate.Settle(tree, append(probesOf(f, tree, settings), settings...))
	warnOfIdle(f, c, lines)
	return c
}

func isBlankOrComment(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || line[0] == '#'
}

// split returns the two sides of "NAME=value". The comment "# NAME is not set" has the value n, whatever follows.
func split(line string) (name, value string, isSetting bool) {
	if comment, isComment := strings.CutPrefix(line, "# "); isComment {
		name, _, isSetting = strings.Cut(comment, kconfig.UnsetSuffix)
		value = kconfig.No.String()
	} else {
		name, value, isSetting = strings.Cut(line, "=")
	}
	return name, value, isSetting && name != "" && !strings.ContainsAny(name, " \t#,;\"")
}

// settingOf returns what a line sets, or why it sets nothing.
func settingOf(tree *kconfig.Tree, name, value string) (_ evaluate.Setting, flaw string) {
	bare, hasPrefix := strings.CutPrefix(name, tree.Prefix)
	s := tree.Option(bare)
	switch {
	case s == nil:
		return evaluate.Setting{}, "the tree has no such symbol"
	case !hasPrefix:
		return evaluate.Setting{}, "the name lacks the prefix " + tree.Prefix + "; the variable CONFIG_ sets another"
	}
	value, isValid := valueOf(s.Type, value)
	if !isValid {
		return evaluate.Setting{}, "that is no value for a symbol of type " + s.Type.String()
	}
	return evaluate.Setting{Symbol: s, Value: value}, ""
}

// valueOf reads what follows "=". For a bool or a tristate only the first letter counts.
func valueOf(typ kconfig.Type, written string) (value string, isValid bool) {
	switch typ {
	case kconfig.Bool, kconfig.Tristate:
		value = written[:min(1, len(written))]
		return value, value == "y" || value == "n" || value == "m" && typ == kconfig.Tristate
	case kconfig.String:
		return unquote(written)
	default:
		return written, typ.Accepts(written)
	}
}

// unquote reads the string in quotes that starts a text. A backslash keeps whatever follows it.
func unquote(written string) (value string, isValid bool) {
	rest, isQuoted := strings.CutPrefix(written, `"`)
	var content strings.Builder
	for i := 0; isQuoted && i < len(rest); i++ {
		if rest[i] == '"' {
			return content.String(), true
		}
		if rest[i] == '\\' && i+1 < len(rest) {
			i++
		}
		content.WriteByte(rest[i])
	}
	return "", false
}

func warnOfIdle(f *text.File, c *evaluate.Configuration, lines []line) {
	var idle []line
	for _, l := range lines {
		if s := l.setting.Symbol; s != nil && c.Written(s) != l.setting.Value {
			l.flaw = s.Name + " becomes " + s.Type.Spell(c.Written(s))
		}
		if l.flaw != "" {
			idle = append(idle, l)
		}
	}
	if len(idle) == 0 {
		return
	}
	const longest = 100 // characters of a line
	message := fmt.Sprintf("%.*q has no effect: %s", longest, idle[0].text, idle[0].flaw)
	if len(idle) > 1 {
		message += fmt.Sprintf("; %d lines in all are without effect", len(idle))
	}
	f.Warnf(models.Position{File: f.Name, Line: idle[0].number}, "%s", message)
}

// A Census counts the lines of a file that are neither blank nor comments.
type Census struct {
	// Settings have the form of one. Of those, Unprefixed lack the prefix of the tree, and Known name a symbol of it.
	Settings, Unprefixed, Known int
	Others                      int
}

// Survey counts the lines of a file.
func Survey(f *text.File, tree *kconfig.Tree) (c Census) {
	for content := range strings.SplitSeq(f.Text, "\n") {
		name, _, isSetting := split(strings.TrimSpace(content))
		if !isSetting {
			c.Others += oneIf(!isBlankOrComment(content))
			continue
		}
		bare, hasPrefix := strings.CutPrefix(name, tree.Prefix)
		c.Settings++
		c.Unprefixed += oneIf(!hasPrefix)
		c.Known += oneIf(tree.Option(bare) != nil)
	}
	return c
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

// Resembles reports whether the file is more of a .config than not. The configurator passes over a stray line.
func (c Census) Resembles() bool { return c.Settings >= c.Others }
