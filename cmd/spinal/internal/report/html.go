package report

import (
	"context"
	"errors"
	"strings"

	"spinal/cmd/spinal/internal/webpage"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/engine/runner"
)

// A Paged report can be an HTML page too.
type Paged interface {
	Report
	webPage(ctx context.Context, p Printer) webpage.Page
}

// Page returns what the HTML page of a report says. The printer must have printed the report, and kept its counts.
// Further counts stop when ctx ends, and the rest is there all the same.
func (p Printer) Page(ctx context.Context, r Paged) webpage.Page { return r.webPage(ctx, p) }

func outcomeMark(outcome engine.Outcome) webpage.Mark {
	return webpage.Mark{Tone: webpage.ToneOf(outcome), Word: outcome.String()}
}

func sentence(text string) webpage.Paragraph { return webpage.Paragraph{Text: words.Printable(text)} }

// limitNote says which limit cut an answer short. It is empty if the error is nil.
func limitNote(stopped error) []webpage.Paragraph {
	if stopped == nil {
		return nil
	}
	if errors.Is(stopped, runner.ErrIncomplete) {
		return []webpage.Paragraph{sentence("Warning: " + stopped.Error() + ".")}
	}
	return []webpage.Paragraph{sentence("The command was cut short: " + stopped.Error() + ".")}
}

// A transcript is an output that keeps its text.
type transcript struct{ strings.Builder }

func (*transcript) Flush() error { return nil }

// textOf returns a part of a text report.
func textOf(write func(p *page)) string {
	var text transcript
	write(&page{Printer: Printer{Out: &text}})
	return words.Printable(text.String())
}

// sentencesOf returns a part of a text report with a paragraph for each line.
func sentencesOf(write func(p *page)) (paragraphs []webpage.Paragraph) {
	for line := range strings.Lines(textOf(write)) {
		if text := strings.TrimSpace(line); text != "" {
			paragraphs = append(paragraphs, sentence(text))
		}
	}
	return paragraphs
}

// nextStepOf returns a piece of advice from a text report, or nothing if it has none to give. If a line is indented,
// a command starts there and goes on to the end, since an argument may have line ends of its own.
func nextStepOf(write func(p *page)) []webpage.NextStep {
	text, command, _ := strings.Cut(strings.TrimSpace(textOf(write)), "\n  ")
	if text == "" {
		return nil
	}
	return []webpage.NextStep{{Text: strings.ReplaceAll(text, "\n", " "), Command: command}}
}

// paragraphsOf returns a part of a text report as paragraphs, so that a page says it in the same words.
// Lines that are indented stay as they are, and the others flow.
func paragraphsOf(write func(p *page)) (paragraphs []webpage.Paragraph) {
	var sentences, lines []string
	endParagraph := func() {
		if len(sentences)+len(lines) > 0 {
			paragraph := webpage.Paragraph{Text: strings.Join(sentences, " "), Lines: strings.Join(lines, "\n")}
			paragraphs = append(paragraphs, paragraph)
		}
		sentences = nil
		lines = nil
	}
	for line := range strings.SplitSeq(textOf(write), "\n") {
		rest, isIndented := strings.CutPrefix(line, "  ")
		if isIndented {
			lines = append(lines, rest)
			continue
		}
		if line == "" || len(lines) > 0 {
			endParagraph()
		}
		if line != "" {
			sentences = append(sentences, line)
		}
	}
	endParagraph()
	return paragraphs
}
