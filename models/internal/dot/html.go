package dot

import (
	"slices"
	"strings"

	"spinal/models/internal/syntax"
)

// Tools that are built on LearnLib draw the parallel arrows of a Mealy machine as one, with an HTML
// label in one of two forms:
//
//	<input | input<br />output>
//	<<table><tr><td>input</td><td>/</td><td>output</td></tr>…</table>>

// untagged returns the content of angle brackets that hold no tag, which is text like that in quotes.
func untagged(raw string) (coded string, isText bool) {
	inside, isBracketed := strings.CutPrefix(raw, "<")
	return strings.TrimSuffix(inside, ">"), isBracketed && !strings.Contains(inside, "<")
}

// htmlExchanges reads an HTML label. It may fail.
func htmlExchanges(label *attribute) []exchange {
	tags, texts := splitHTML(label)
	if slices.Equal(tags, []string{"br"}) {
		var exchanges []exchange
		for input := range strings.SplitSeq(texts[0], "|") {
			exchanges = append(exchanges, exchange{input: shown(input), output: shown(texts[1])})
		}
		return exchanges
	}
	exchanges := tableExchanges(tags, texts)
	if len(exchanges) == 0 {
		syntax.Fail(label.at, "expected an HTML label <input | input<br />output>, "+
			`or a table whose rows are an input, "/" and an output`)
	}
	return exchanges
}

// hasSeveralParts reports whether an HTML label has text after a bar, a slash, a line end or a cell.
func hasSeveralParts(label *attribute) bool {
	tags, texts := splitHTML(label)
	var flat strings.Builder
	for i, tag := range tags {
		flat.WriteString(shown(texts[i]))
		if tag == "br" || tag == "/td" {
			flat.WriteString("|")
		}
	}
	flat.WriteString(shown(texts[len(tags)]))
	return strings.ContainsAny(strings.TrimRight(flat.String(), "|/ "), "|/")
}

// splitHTML returns the names of the tags in lower case, such as "td" and "/td", and the texts around
// them: texts[i] comes before tags[i], and there is one more text than tags.
func splitHTML(label *attribute) (tags, texts []string) {
	content := label.raw[len("<") : len(label.raw)-len(">")]
	for {
		before, rest, found := strings.Cut(content, "<")
		texts = append(texts, before)
		if !found {
			return tags, texts
		}
		tag, after, _ := strings.Cut(rest, ">")
		name := strings.TrimSuffix(syntax.LeadingWord(tag, "/"), "/")
		tags = append(tags, strings.ToLower(name))
		content = after
	}
}

// tableExchanges returns the rows of a table, or nil if the label holds anything else.
func tableExchanges(tags, texts []string) []exchange {
	if len(tags) < 2 || tags[0] != "table" || tags[len(tags)-1] != "/table" {
		return nil
	}
	var cells []string
	for i, content := range texts {
		switch {
		case i < len(tags) && tags[i] == "/td":
			cells = append(cells, shown(content))
		case strings.TrimSpace(content) != "":
			return nil
		}
	}
	rowTags := []string{"tr", "td", "/td", "td", "/td", "td", "/td", "/tr"}
	const cellsInRow = 3
	var exchanges []exchange
	for row := range slices.Chunk(tags[1:len(tags)-1], len(rowTags)) {
		if !slices.Equal(row, rowTags) || cells[1] != "/" {
			return nil
		}
		exchanges = append(exchanges, exchange{input: cells[0], output: cells[2]})
		cells = cells[cellsInRow:]
	}
	return exchanges
}
