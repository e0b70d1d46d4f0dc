package diagram

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"
)

// DOT returns the picture in Graphviz's language.
func (g *Graph) DOT() []byte {
	out := []byte("digraph {\n")
	for _, key := range slices.Sorted(maps.Keys(g.Attributes)) {
		out = fmt.Appendf(out, "\t%s=\"%s\"\n", key, escapeDOT(g.Attributes[key]))
	}
	if !g.TopDown {
		out = append(out, "\trankdir=LR\n"...)
	}
	if len(g.Caption) > 0 {
		out = fmt.Appendf(out, "\tlabeljust=l label=\" \\l%s\\l\"\n", lines(g.Caption, escapeDOT, `\l`))
	}
	out = append(out, `	fontname=Helvetica fontsize=12
	node [shape=box style=rounded fontname=Helvetica fontsize=12 width=0.4 height=0.35]
	edge [fontname=Helvetica fontsize=11 arrowsize=0.7]
	__start0 [shape=none label="" width=0 height=0]
`...)
	for i, n := range g.Nodes {
		out = fmt.Appendf(out, "\t\"%s\" [label=\"%s\"%s", escapeDOT(n.Name), lines(n.text(), escapeDOT, `\n`), n.Style.dot(true))
		if i == g.Initial {
			out = append(out, " initial=True"...)
		}
		out = append(out, "]\n"...)
	}
	out = fmt.Appendf(out, "\t__start0 -> \"%s\"\n", escapeDOT(g.Nodes[g.Initial].Name))
	for _, e := range g.Edges {
		out = fmt.Appendf(out, "\t\"%s\" -> \"%s\" [label=\" %s \"%s",
			escapeDOT(g.Nodes[e.From].Name), escapeDOT(g.Nodes[e.To].Name), lines(e.text(), escapeDOT, ` \n `), e.Style.dot(false))
		if e.Note != "" { // a reader needs the label without it
			out = fmt.Appendf(out, ` transition="%s"`, escapeDOT(e.Label))
		}
		out = append(out, "]\n"...)
	}
	return append(out, "}\n"...)
}

func (s Style) dot(node bool) string {
	if s == Plain {
		return ""
	}
	l, style := looks[s], "solid"
	if l.dashed {
		style = "dashed"
	}
	if node {
		return fmt.Sprintf(` color="%s" fillcolor="%s" penwidth=%d style="rounded,filled,%s"`, l.colour, l.fill, l.width, style)
	}
	return fmt.Sprintf(` color="%s" fontcolor="%[1]s" penwidth=%d style=%s`, l.colour, l.width, style)
}

// escapeDOT keeps Graphviz from seeing the end of a string, an escape such as \N, or an entity.
func escapeDOT(s string) string {
	var b strings.Builder
	for i, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteByte('\\')
			b.WriteRune(r)
		case r == '&' && !strings.HasPrefix(s[i:], "& "):
			b.WriteString("&amp;")
		case unicode.IsControl(r) || r == unicode.ReplacementChar || r == '\uFFFE' || r == '\uFFFF':
			b.WriteByte(' ')
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
