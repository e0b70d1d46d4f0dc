package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/browsertest"
)

// TestTreeInBrowser checks what a search chooses, and that whatever is chosen can be read.
func TestTreeInBrowser(t *testing.T) {
	inBrowser(t, map[string]func(*testing.T, site){
		"deep and long names":  testDeepTree,
		"scrolling":            testScrollingRows,
		"the order of a list":  testRankedList,
		"the order of a tree":  testRankedTree,
		"other spellings":      testRankedSpellings,
		"unfolding a match":    testUnfoldingMatch,
		"the lowest row":       testUnfoldingLowestRow,
		"the panel":            testPanelInView,
		"a link to a feature":  testFeatureLink,
		"the list of findings": testFindingLinks,
		"attributes":           testAttributes,
	})
}

const (
	chosenRow    = `.row[aria-selected="true"] :is(.name, .share, .mark)`
	panelCommand = "#chosen b, #chosen pre, #chosen button"
	levels       = 16
)

func levelName(depth int) string {
	return fmt.Sprintf("POWERTRAIN_GEARBOX_CONTROL_UNIT_LEVEL_%02d", depth)
}

// deepTree returns a chain of features that are all core, each with a dead one beside it.
func deepTree() string {
	tree := "features\n\t" + levelName(0) + "\n"
	constraints := "constraints\n"
	for depth := 1; depth <= levels; depth++ {
		indent := strings.Repeat("\t", 2*depth)
		tree += fmt.Sprintf("%soptional\n%[1]s\tSpare%02d\n%[1]s\t%[3]s\n", indent, depth, levelName(depth))
		constraints += fmt.Sprintf("\t!Spare%02d\n\t%s\n", depth, levelName(depth))
	}
	return tree + constraints
}

func testDeepTree(_ *testing.T, s site) {
	s.write("deep.uvl", deepTree())
	s.publish(0, "analyze", "deep.uvl")
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("")
		tab.Type("/")
		tab.Press("Enter", "End")
		require.Equal(t, levelName(levels), tab.Text(chosenFeature))
		require.Empty(t, tab.CutAtTheSide(".name, .share, .row .mark, .tools button"))
		require.Empty(t, tab.BrokenWords(".name, #chosen"))
		require.Empty(t, tab.OutOfView(chosenRow))
	})
}

// The rows have different heights, which are not known until they are drawn.
func testScrollingRows(t *testing.T, s site) {
	const features = 600
	text := "p cnf 600 0\n"
	for n := 1; n <= features; n++ {
		text = fmt.Sprintf("c %d F%d%s\n", n, n, strings.Repeat("_OPTION", n%9)) + text
	}
	s.write("many.cnf", text)
	s.window = phone
	tab := s.open(0, "analyze", "many.cnf")
	const gaps = `{
		const boxes = [...document.querySelectorAll('.row[aria-selected="false"]')].map((e) => e.getBoundingClientRect());
		const around = view.getBoundingClientRect();
		const seams = boxes.slice(1).map((box, i) => box.top - boxes[i].bottom);
		Math.max(boxes[0].top - around.top, around.bottom - boxes.at(-1).bottom, ...seams.map(Math.abs));
	}`
	for _, scroll := range []string{"= view.scrollHeight / 2", "-= 700", "= view.scrollHeight", "-= 700"} {
		browsertest.Value[float64](tab, "view.scrollTop "+scroll)
		tab.Settle()
		require.LessOrEqual(t, browsertest.Value[float64](tab, gaps), 1.0, scroll)
		require.Empty(t, tab.CutAtTheSide(".name, .share"))
	}
	tab.Type("/")
	for _, key := range []string{"Enter", "End", "PageUp", "PageUp", "Home", "PageDown"} {
		tab.Press(key)
		require.Empty(t, tab.OutOfView(chosenRow), key)
	}
	tab.Resize(smallPhone)
	tab.Press("ArrowDown")
	require.Empty(t, tab.OutOfView(chosenRow))
}

// freeVariables returns a DIMACS file that has variables of some names, and no clause.
func freeVariables(names []string) string {
	text := ""
	for i, name := range names {
		text += fmt.Sprintf("c %d %s\n", i+1, name)
	}
	return text + fmt.Sprintf("p cnf %d 0\n", len(names))
}

func testRankedSpellings(t *testing.T, s site) {
	names := []string{
		"CONFIG_PCI_MSI bool", "PCI_X", "CONFIG_PCI bool", "CONFIG_HZ_MAX nonbool 9", "CONFIG_HZ nonbool 250",
		"CONFIG_NET_RAW", "NET", "CONFIG_SND bool", "SND bool",
	}
	s.write("typed.cnf", freeVariables(names))
	tab := s.open(0, "analyze", "typed.cnf")
	for typed, want := range map[string]string{
		"CONFIG_PCI": "CONFIG_PCI bool",
		"PCI":        "CONFIG_PCI bool",
		"config_pci": "CONFIG_PCI bool",
		"hz":         "CONFIG_HZ nonbool 250",
		"CONFIG_NET": "NET",
		"SND":        "SND bool",
		"CONFIG_SND": "CONFIG_SND bool",
	} {
		tab.Type("/" + typed)
		require.Equal(t, want, tab.Text(chosenFeature), typed)
		tab.Press("Enter", "Escape")
	}
}

func testRankedList(t *testing.T, s site) {
	var names []string
	for n := range 300 {
		names = append(names, fmt.Sprintf("HAS_USB_%d", n))
	}
	names = append(names, "USB_HOST", "usb", "USB", "Usb")
	s.write("usb.cnf", freeVariables(names))
	tab := s.open(0, "analyze", "usb.cnf")
	for typed, want := range map[string]string{
		"USB":  "USB usb Usb USB_HOST HAS_USB_0",
		"Usb":  "Usb usb USB USB_HOST HAS_USB_0",
		"uSb":  "usb USB Usb USB_HOST HAS_USB_0",
		"usb_": "USB_HOST HAS_USB_0 HAS_USB_1 HAS_USB_2 HAS_USB_3",
	} {
		tab.Type("/" + typed + " ")
		require.Equal(t, strings.Fields(want)[0], tab.Text(chosenFeature))
		require.Equal(t, strings.Fields(want), tab.Texts(shownFeatures)[:5])
		tab.Press("Enter", "Escape")
		require.Contains(t, tab.Texts(shownFeatures), "USB_HOST")
	}
	tab.Press("Home")
	require.Equal(t, names[:3], tab.Texts(shownFeatures)[:3])
}

const house = `features
	House
		optional
			BackDoor
			Hall
				optional
					DoorBell
					Door
						optional
							Lock
								optional
									Key
							Doormat
			Roof
`

func testRankedTree(t *testing.T, s site) {
	s.write("house.uvl", house)
	tab := s.open(0, "analyze", "house.uvl")
	tab.Type("/Door")
	require.Equal(t, "Door", tab.Text(chosenFeature))
	require.Equal(t, strings.Fields("House Hall Door Doormat DoorBell BackDoor"), tab.Texts(shownFeatures))
}

func testUnfoldingMatch(t *testing.T, s site) {
	s.write("house.uvl", house)
	tab := s.open(0, "analyze", "house.uvl")
	requireShown := func(names string) {
		t.Helper()
		require.Equal(t, strings.Fields(names), tab.Texts(shownFeatures))
	}
	tab.Type("/Lock")
	requireShown("House Hall Door Lock")
	tab.Click(`.row[aria-selected="true"] .toggle`)
	requireShown("House Hall Door Lock Key")
	tab.Press("ArrowLeft")
	requireShown("House Hall Door Lock")

	// One child of Door matches too. Unfolding shows the other, and so on downwards.
	tab.Type("/Door")
	require.Contains(t, tab.Text(`.row[aria-selected="true"]`), "1 more inside")
	tab.Press("Enter", "ArrowRight", "ArrowRight", "ArrowDown", "Enter")
	requireShown("House Hall Door Doormat Lock Key DoorBell BackDoor")
	require.Equal(t, "4 features match", tab.Text("#status"))

	tab.Type("/Hall")
	tab.Click("#unfold")
	requireShown("House Hall DoorBell Door Lock Key Doormat")
}

// The match is the lowest row in view, and its children come into view all the same.
func testUnfoldingLowestRow(t *testing.T, s site) {
	s.write("deep.uvl", deepTree())
	tab := s.open(0, "analyze", "deep.uvl")
	tab.Type("/level_15")
	tab.Click(`.row[aria-selected="true"] .toggle`)
	require.Empty(t, tab.OutOfView(chosenRow+`, .row[aria-selected="true"] + .row .name`))
}

func testPanelInView(_ *testing.T, s site) {
	s.write("deep.uvl", deepTree())
	s.publish(0, "analyze", "deep.uvl")
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("")
		requireChosen := func(name string) {
			t.Helper()
			require.Equal(t, "spinal explain deep.uvl --feature "+name, tab.Text("#chosen pre"))
			require.Empty(t, tab.OutOfView(panelCommand+", "+chosenRow))
		}
		tab.Press("Tab", "Tab", "Tab", "Tab", "Tab")
		requireChosen(levelName(0))
		tab.Click("#feature-1")
		requireChosen("Spare01")
		tab.Press("End")
		requireChosen(levelName(levels))
		for _, y := range []string{"0", "1e6"} {
			browsertest.Value[bool](tab, "scrollTo(0, "+y+"), true")
			tab.Press("Home", "ArrowDown")
			requireChosen("Spare01")
		}
		tab.Type("/level_15")
		requireChosen(levelName(15))
		require.True(t, browsertest.Value[bool](tab, `search.getBoundingClientRect().top >= 0`))
	})
}

func testFeatureLink(_ *testing.T, s site) {
	s.write("deep.uvl", deepTree())
	s.publish(0, "analyze", "deep.uvl")
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("feature=Spare14")
		require.Equal(t, "Spare14", tab.Text(chosenFeature))
		require.Empty(t, tab.OutOfView(panelCommand+", "+chosenRow))
	})
}

func testFindingLinks(t *testing.T, s site) {
	const name = "50% & #1 + é"
	s.write("odd.iofts", fmt.Sprintf("features other, %q\nconstraint %[1]q\ninitial s\n", name))
	s.window = smallPhone
	tab := s.open(0, "analyze", "odd.iofts")
	tab.Click("#findings summary")
	tab.Await(`document.querySelector("#findings a") !== null`)
	for range 2 { // the second time, the address stays the same
		tab.Type("/other")
		tab.Click("#findings a")
		tab.Await(`search.value === ""`)
		require.Equal(t, name, tab.Text(chosenFeature))
		require.Empty(t, tab.OutOfView(panelCommand+", "+chosenRow))
	}
}

func testAttributes(_ *testing.T, s site) {
	s.write("parts.uvl", "features\n\tBox {price 79.90, \"<b>\" -1, c 3, d 4, e 5}\n")
	s.publish(0, "analyze", "parts.uvl")
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("#feature=Box")
		require.Equal(t, `price 79.9 · "<b>" -1 · c 3 · d 4`, tab.Text(".row .group"))
		require.Contains(t, tab.Text("#chosen"), "d 4 · e 5")
		require.Empty(t, tab.CutAtTheSide(".name, .group, .share"))
	})
}
