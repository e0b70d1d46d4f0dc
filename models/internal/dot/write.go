package dot

import (
	"slices"
	"strconv"
	"strings"

	"spinal/internal/network"
	"spinal/models"
	"spinal/models/diagram"
	"spinal/models/internal/build"
	"spinal/models/internal/iofts"
)

// Diagram returns a picture of the model whose DOT, saved in the directory dir, reads back as the
// model. Node i is state i, and edge i is transition i. The picture of a network is not read back.
// The actions of a flat model are spelt by [models.Action.Quoted] or [models.Action.Typed].
func Diagram(b *models.Behaviour, dir string, spell func(models.Action) string) *diagram.Graph {
	if n := network.Of(b); n != nil {
		return networkDiagram(b, n)
	}
	g := &diagram.Graph{Initial: int(b.Initial), Attributes: map[string]string{}}
	header := build.HeaderOf(b, dir)
	g.Attributes["FM"] = models.And(header.Constraints...).String()
	for key, value := range map[string]string{
		"featuremodel": header.FeatureFile,
		"features":     header.Features,
		"inputs":       header.Inputs,
		"outputs":      header.Outputs,
	} {
		if value != "" {
			g.Attributes[key] = value
		}
	}
	if mark := iofts.SpellLearning(b.Learned); mark != "" {
		g.Attributes[learnedKey] = mark
		g.Caption = append(g.Caption, "Learned from a program: "+mark)
	}
	for _, name := range b.States {
		g.Nodes = append(g.Nodes, diagram.Node{Name: nodeName(name), Label: string(name)})
	}
	for _, t := range b.Transitions {
		g.Edges = append(g.Edges, diagram.Edge{From: int(t.From), To: int(t.To), Label: label(t, spell)})
	}
	return g
}

// learnedKey is the graph attribute that holds the learned statement of .iofts, without its keyword.
const learnedKey = "learned"

// componentsKey is the graph attribute that marks the picture of a network, whose arrows are not its steps.
const componentsKey = "spinal_components"

// networkDiagram draws each component by itself, and has the variables and hidden outputs in its caption.
func networkDiagram(b *models.Behaviour, n *network.Network) *diagram.Graph {
	g := &diagram.Graph{
		Initial:    int(b.Initial),
		Caption:    slices.Clone(n.Declarations),
		Attributes: map[string]string{componentsKey: strconv.Itoa(len(n.Components))},
	}
	for i, name := range b.States {
		g.Nodes = append(g.Nodes, diagram.Node{Name: "s" + strconv.Itoa(i), Label: string(name)})
	}
	for _, c := range n.Components {
		cluster := diagram.Cluster{Label: c.Name, Initial: int(c.Initial)}
		if c.Guard.Op != models.OpTrue {
			cluster.Label += " [" + c.Guard.String() + "]"
		}
		for _, state := range c.States {
			cluster.Nodes = append(cluster.Nodes, int(state))
		}
		g.Clusters = append(g.Clusters, cluster)
	}
	for _, t := range b.Transitions {
		g.Edges = append(g.Edges, diagram.Edge{From: int(t.From), To: int(t.To), Label: iofts.Label(b, t)})
	}
	return g
}

// nodeName escapes a name as e"…" if DOT could not hold it or would give it another meaning.
func nodeName(state models.StateName) string {
	name := string(state)
	needsEscapes := strings.HasPrefix(models.Quote(name), `e"`)
	if needsEscapes || isStart(name) || isCaption(name) {
		return "e" + strconv.QuoteToASCII(name)
	}
	return name
}

// label returns "action" or "action | guard". An action with a reserved name gets quotes.
func label(t models.Transition, spell func(models.Action) string) string {
	s := spell(t.Action)
	if t.Action.Kind == models.Undirected && (s == "tau" || s == "delta" || s == "QUIESCENCE") {
		s = `"` + s + `"`
	}
	if t.Guard.Op != models.OpTrue {
		s += " | " + t.Guard.String()
	}
	return s
}
