package format

import (
	"encoding/xml"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

// An element is a node of an XML file, as a reader other than ours sees it.
type element struct {
	XMLName   xml.Name
	Mandatory *string   `xml:"mandatory,attr"`
	Children  []element `xml:",any"`
}

// operandsOf has the elements of rules that FeatureIDE, flamapy and Sammy all know, with the number of
// operands that all of them read.
var operandsOf = map[string]int{"rule": 1, "var": 0, "not": 1, "conj": 2, "disj": 2, "imp": 2, "eq": 2}

// requirePortable fails on what some tool misreads, and returns how deep the elements are nested.
func requirePortable(t require.TestingT, e element, inRules bool) (depth int) {
	tag := e.XMLName.Local
	if inRules {
		require.Contains(t, operandsOf, tag)
		require.Len(t, e.Children, operandsOf[tag], tag)
	}
	if tag == "or" || tag == "alt" { // FeatureIDE makes an only member optional
		require.Greater(t, len(e.Children), 1)
	}
	if e.Mandatory != nil { // flamapy looks only at whether it is there
		require.Equal(t, "true", *e.Mandatory)
	}
	for _, child := range e.Children {
		depth = max(depth, requirePortable(t, child, inRules || tag == "constraints"))
	}
	return depth + 1
}

// portableXML writes a model, and returns the size and the depth of the file.
func portableXML(t require.TestingT, m *models.FeatureModel) (size, depth int) {
	content, _ := written(t, m, XML)
	var root element
	require.NoError(t, xml.Unmarshal([]byte(content), &root))
	return len(content), requirePortable(t, root, false)
}

func TestXMLKeepsToWhatOtherToolsRead(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		m := drawModel(t)
		portableXML(t, m)
		require.Equal(t, products(t, m, m), products(t, roundTrip(t, m, XML), m))
	})
}

// wideModel has a root with one group of the given number of members.
func wideModel(members, least, most int) *models.FeatureModel {
	m := flatModel("R")
	m.Tree = true
	g := models.Group{Kind: models.Cardinality, Min: least, Max: most}
	for i := range members {
		id, _ := m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("f", i))})
		g.Members = append(g.Members, id)
	}
	m.Groups = []models.Group{g}
	return m
}

func TestXMLAllowsAtMostOneOfAnyNumber(t *testing.T) {
	for members := 1; members <= 9; members++ {
		m := wideModel(members, 0, 1)
		require.Len(t, products(t, roundTrip(t, m, XML), m), members+1)
	}
}

func TestXMLOfAWideGroupIsSmallAndShallow(t *testing.T) {
	const members = 1024
	m := wideModel(members, 0, 1)
	size, depth := portableXML(t, m)
	require.Less(t, size, 500*members)
	require.Less(t, depth, 20)
	require.Len(t, roundTrip(t, m, XML).Features, len(m.Features))
}

func TestALongClauseIsShallowInXMLAndReadsBackFlat(t *testing.T) {
	const literals = 5000
	var clause strings.Builder
	for i := range literals {
		fmt.Fprint(&clause, i+1, " ")
	}
	m, _, err := readModel(t, "m", fmt.Sprintf("p cnf %d 1\n%s0\n", literals, &clause))
	require.NoError(t, err)
	_, depth := portableXML(t, m)
	require.Less(t, depth, 20)
	require.Len(t, roundTrip(t, m, XML).Constraints[0].Formula.Operands, literals)
}

func TestAnEmptyJunctionInsideAnotherIsRefused(t *testing.T) {
	_, _, err := readModel(t, "m", featureIDE(`<feature name="R"/>`, "<rule><disj><var>R</var>\n<disj/></disj></rule>"))
	require.EqualError(t, err, "m:2:1: expected a formula in <disj>")
}
