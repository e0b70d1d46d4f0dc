package diagram

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func hostile() *Graph {
	const text = "a\"] --> b <b>&lt;\\N\n`x`|%%"
	return &Graph{
		Nodes:   []Node{{Name: text, Label: text, Notes: []string{"note"}, Style: Bad}},
		Edges:   []Edge{{Label: text, Style: Doubt}},
		Caption: []string{text},
	}
}

func TestTextStaysTextInDOT(t *testing.T) {
	const escaped = `a\"] --> b <b>&amp;lt;\\N ` + "`x`|%%"
	dot := string(hostile().DOT())
	require.Contains(t, dot, `"`+escaped+`" [label="`+escaped+`\nnote"`)
	require.Contains(t, dot, `[label=" `+escaped+` "`)
	require.Contains(t, dot, `\l`+escaped+`\l"`)
}

func TestTextStaysTextInMermaid(t *testing.T) {
	const escaped = `a#34;#93; #45;#45;#62; b #60;b#62;#38;lt#59;#92;N #96;x#96;#124;#37;#37;`
	require.Equal(t, `flowchart LR
    start((" ")) --> n0
    n0("`+escaped+`<br>note")
    style n0 fill:#fdeadd,stroke:#c24a00,stroke-width:2px
    n0 -->|"`+escaped+`"| n0
    linkStyle 1 stroke:#a3457a,stroke-width:2px,stroke-dasharray:4
    caption["`+escaped+`"]
    style caption fill:none,stroke:none
`, string(hostile().Mermaid()))
}
