package harness

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"spinal/models"
)

// The name of an output must have no secret, and must be the same in every run. So "hello s3cr3t" is "hello {token}",
// which a specification may demand. A program that greets with another token that it has handed out must not meet that,
// and gives "hello {earlier token}".

// longSecret is the length from which a text is taken to be in no line by chance.
const longSecret = 12

// A rawOutput has a name that may still have secrets, and the folder of the run.
type rawOutput struct {
	models.Action
	// isLine says that no pattern has matched, so that the name is the line.
	isLine bool
}

// named returns an output with names in place of its secrets, unless the specification has it as it is.
func (d *Dialogue) named(raw rawOutput) models.Action {
	plain := d.escapeNames
	if raw.isLine && len(d.site.DirPaths) > 0 {
		plain = func(text string) string { return d.nameDir(d.escapeNames(text)) }
	}
	output := models.Action{Kind: raw.Kind, Name: plain(raw.Name)}
	if d.remembered == nil {
		return output
	}
	hidden := d.secrets.replace(raw.Name, d.countsInName, d.nameOf, plain)
	if hidden != output.Name && !d.secrets.inModel(output) {
		output.Name = hidden
	}
	return output
}

// nameDir puts {dir} in place of the folder, which is another in each run.
func (d *Dialogue) nameDir(text string) string {
	text = escapeName(text, string(Dir))
	for _, path := range d.site.DirPaths {
		text = strings.ReplaceAll(text, path, string(Dir))
	}
	return text
}

// escapeNames doubles the braces of the names that a program has printed itself, as by a template that it did not fill.
func (d *Dialogue) escapeNames(text string) string {
	if !strings.Contains(text, "{") {
		return text
	}
	for _, p := range d.file.Remember {
		text = escapeName(escapeName(text, string(p)), earlier(p))
	}
	return text
}

func escapeName(text, name string) string { return strings.ReplaceAll(text, name, "{"+name+"}") }

// countsInName leaves out what may be chance. The id 1000 is not in the balance 10000, and a balance of 1000 must not
// depend on which ids other tests have had.
func (d *Dialogue) countsInName(name string, o occurrence) bool {
	if len(o.text) >= longSecret {
		return true
	}
	return d.everRemembered[o.text] && !splitsWord(name, o.start) && !splitsWord(name, o.end)
}

// splitsWord reports whether a letter or a digit is on each side of an offset.
func splitsWord(text string, offset int) bool {
	isInWord := func(r rune, _ int) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	return isInWord(utf8.DecodeLastRuneInString(text[:offset])) && isInWord(utf8.DecodeRuneInString(text[offset:]))
}

func (d *Dialogue) nameOf(found secret) string {
	for _, p := range d.file.Remember {
		if d.remembered[p] == found.text {
			return string(p)
		}
	}
	return earlier(found.name)
}

func earlier(p Placeholder) string { return "{earlier " + p.name() + "}" }
