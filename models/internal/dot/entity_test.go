package dot

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

func TestEntitiesAreDecodedAsGraphvizShowsThem(t *testing.T) {
	for coded, want := range map[string]string{
		"&lt;b&gt; &quot;&apos;":   `<b> "'`,
		"caf&eacute; &Eacute;":     "café É",
		"&#8364;&#x20ac;&#X20AC;":  "€€€",
		"&#x1F600;":                "😀",
		"&amp;lt; &&amp; &#38;gt;": "&lt; && &gt;",
		"one&#10;two":              "one two",
	} {
		require.Equal(t, want, decodeEntities(coded))
	}
	for _, plain := range []string{
		"a &not b", "a&lt", "a&copy=1&reg", "a && b;", "&notit;", "&LT;", "&colon;", "&", "&;", "&#;", "&#x;", "&#65",
		"&#0;", "&#xD800;", "&#x110000;", "&#99999999999;", "&#6_5;",
	} {
		require.Equal(t, plain, decodeEntities(plain))
	}
}

func TestEntitiesInEveryDialect(t *testing.T) {
	for statements, want := range map[string]string{
		`s -> t [label="?x&lt;1"]`:                               `s ?"x<1" t`,
		`s -> t [label="go | f &amp;&amp; g =&gt; h"]`:           "s go t if f & g => h",
		`s -> t [label="go | f &not g&lt"]`:                      "s go t if f & !g & lt",
		`s -> t [label="?&quot;a b&quot; | f"]`:                  `s ?"a b" t if f`,
		`s -> t [label="?a&#124;b | f"]`:                         `s ?"a|b" t if f`,
		`s -> t [label=<?x&lt;1 | f &amp; g>]`:                   `s ?"x<1" t if f & g`,
		`s [label=<0|>]; t [label=<1|&pi;>]; s->t[label=<a>]`:    `s ?a "s a"; "s a" !π t`,
		`s -> "&Omega;" [label="?a"]`:                            "s ?a Ω",
		`s -> t [label="a&#47;b/&#x3c;x&gt;"]`:                   `s ?"a/b" "s a/b"; "s a/b" !"<x>" t`,
		`s -> t [label=<&auml;<br/>x&amp;reg>]`:                  `s ?ä "s ä"; "s ä" !"x&reg" t`,
		`s [label="0|"]; t [label="&#124;|&pi;"]; s->t[label=a]`: `s ?a "s a"; "s a" !π t`,
		`s -> "&lt;/" [label=a]; "&lt;/" [label="&#60;/"]`:       `s a "</"`,
	} {
		got, warnings := read(t, started(statements))
		require.Equal(t, "from s; "+want, got, statements)
		require.Empty(t, warnings, statements)
	}
}

func TestNodesThatAreOnlyShownAlikeStayApart(t *testing.T) {
	got, warnings := read(t, started(`s -> "a<" -> "a&lt;" -> "a<_1" -> "s" [label=x]`))
	require.Equal(t, `from s; s x "a<"; "a<" x "a<_2"; "a<_2" x "a<_1"; "a<_1" x s`, got)
	require.Len(t, warnings, 1)
	require.Contains(t, warnings[0], `both shown as "a<"`)
}

func TestTextThatLooksLikeAnEntityReadsBack(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"&", "lt", "amp", ";", "#", "60", "x", " ", "<", `\`, "n", `"`, "|", "/"})
	name := rapid.Map(rapid.SliceOfN(pieces, 1, 6), func(parts []string) string { return strings.Join(parts, "") })
	seeded.Check(t, func(t *rapid.T) {
		feature := models.FeatureName(name.Draw(t, "feature"))
		features := new(models.FeatureModel)
		features.Add(models.Feature{Name: feature})
		var builder models.BehaviourBuilder
		want := models.Transition{
			From:   builder.State(models.StateName(name.Draw(t, "from"))),
			To:     builder.State(models.StateName(name.Draw(t, "to"))),
			Action: models.Action{Kind: models.Input, Name: name.Draw(t, "action")},
			Guard:  models.Selected(feature),
		}
		builder.Add(want)
		b, err := builder.Build(want.From, features)
		require.NoError(t, err)

		f := &text.File{Text: string(Diagram(b, ".", models.Action.Quoted).DOT())}
		again, err := Read(f, build.Options{}, true)
		require.NoError(t, err, f.Text)
		require.Empty(t, f.Warnings)
		require.Equal(t, b.States, again.States)
		require.Equal(t, want.Action, again.Transitions[0].Action)
		require.Equal(t, feature, again.Transitions[0].Guard.Feature)
	})
}
