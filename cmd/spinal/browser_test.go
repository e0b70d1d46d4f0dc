package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/browsertest"
	"spinal/models"
	"spinal/models/examples"
)

// TestPagesInBrowser uses the pages of --html in Chromium, with keys and clicks.
func TestPagesInBrowser(t *testing.T) {
	inBrowser(t, map[string]func(*testing.T, site){
		"folding":            testFolding,
		"searching":          testSearching,
		"a large tree":       testLargeTree,
		"a list":             testList,
		"a witness":          testWitness,
		"a failed test":      testFailedTest,
		"light and dark":     testContrast,
		"hostile features":   testHostileFeatures,
		"hostile behaviours": testHostileBehaviours,
	})
}

// inBrowser runs each test on a site of its own.
func inBrowser(t *testing.T, tests map[string]func(*testing.T, site)) {
	browser := browsertest.Start(t)
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			s := site{t, browser, t.TempDir(), laptop}
			require.NoError(t, os.CopyFS(s.dir, examples.Files))
			test(t, s)
		})
	}
}

var (
	smallPhone = browsertest.Window{Width: 320, Height: 568}
	phone      = browsertest.Window{Width: 390, Height: 844}
	tablet     = browsertest.Window{Width: 768, Height: 1024}
	laptop     = browsertest.Window{Width: 1280, Height: 800}
)

// A site is a folder with the examples, in which pages are made.
type site struct {
	t       *testing.T
	browser *browsertest.Browser
	dir     string
	window  browsertest.Window
}

// within returns the site for a subtest.
func (s site) within(t *testing.T) site {
	s.t = t
	return s
}

// inEachWindow runs a subtest for each size of window.
func (s site) inEachWindow(test func(*testing.T, site)) {
	for _, window := range []browsertest.Window{smallPhone, phone, tablet, laptop} {
		s.window = window
		s.t.Run(window.String(), func(t *testing.T) { test(t, s.within(t)) })
	}
}

func (s site) write(name, content string) {
	require.NoError(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o666))
}

// run runs a program in the folder, and returns what it prints.
func (s site) run(status int, program string, args ...string) string {
	command := exec.Command(program, args...)
	command.Dir = s.dir
	output, _ := command.CombinedOutput()
	require.Equal(s.t, status, command.ProcessState.ExitCode(), "%s", output)
	return string(output)
}

// publish has a command of spinal write the site's page, and returns what it prints.
func (s site) publish(status int, args ...string) string {
	return s.run(status, "spinal", slices.Insert(args, 1, "--html", "page.html")...)
}

// visit opens the site's page. The fragment of the address may be empty.
func (s site) visit(fragment string) *browsertest.Tab {
	return s.browser.Open(s.t, s.window, filepath.Join(s.dir, "page.html"), fragment)
}

// open runs a command of spinal, and opens its page.
func (s site) open(status int, args ...string) *browsertest.Tab {
	s.publish(status, args...)
	return s.visit("")
}

const (
	shownFeatures = ".row .name"
	chosenFeature = `.row[aria-selected="true"] .name`
)

const bicycle = `features
	Bike
		mandatory
			Frame
				alternative
					Steel
					Carbon
		optional
			Light
				or
					FrontLight
					RearLight
			Motor
			Bell
constraints
	!Motor
	Bell
`

var wholeBicycle = strings.Fields("Bike Frame Steel Carbon Light FrontLight RearLight Motor Bell")

func testFolding(t *testing.T, s site) {
	s.write("bike.uvl", bicycle)
	tab := s.open(0, "analyze", "bike.uvl")
	require.Equal(t, wholeBicycle, tab.Texts(shownFeatures))
	require.Equal(t, strings.Fields("100.00% 100.00% 50.00% 50.00% 75.00% 50.00% 50.00% 0.00% 100.00%"),
		tab.Texts(".share"))
	require.Equal(t, []string{"● core", "● core", "✕ dead", "● core", "▲ false optional"}, tab.Texts(".row .mark"))

	tab.Press("Tab", "Tab", "Tab", "Tab", "Tab") // past the search, the filter and two buttons
	tab.Press("ArrowDown", "ArrowLeft")
	require.Equal(t, "Frame", tab.Text(`[aria-expanded="false"] .name`))
	require.NotContains(t, tab.Texts(shownFeatures), "Steel")
	tab.Press("ArrowRight", "ArrowRight")
	require.Equal(t, "Steel", tab.Text(chosenFeature))
	require.Contains(t, tab.Text("#chosen"), "Bike › Frame › Steel")
	require.Contains(t, tab.Text("#chosen"), "alternative · line 6 · in 4 of the products (50.00%)")
	tab.Press("ArrowLeft", "ArrowUp", "Enter")
	require.Equal(t, []string{"Bike"}, tab.Texts(shownFeatures))
	tab.Press(" ", "End", "ArrowUp")
	require.Equal(t, "spinal explain bike.uvl --feature Motor", tab.Text("#chosen pre"))

	tab.Click("#feature-5")
	tab.Click("#fold")
	require.Equal(t, strings.Fields("Bike Frame Light Motor Bell"), tab.Texts(shownFeatures))
	require.Equal(t, "Light", tab.Text(chosenFeature))
	tab.Click("#feature-1 .toggle")
	require.Equal(t, strings.Fields("Bike Frame Steel Carbon Light Motor Bell"), tab.Texts(shownFeatures))
	tab.Click("#unfold")
	require.Equal(t, wholeBicycle, tab.Texts(shownFeatures))
}

func testSearching(t *testing.T, s site) {
	s.write("bike.uvl", bicycle)
	tab := s.open(0, "analyze", "bike.uvl")
	tab.Click("#fold")
	tab.Type("/rLIG")
	require.Equal(t, strings.Fields("Bike Light RearLight"), tab.Texts(shownFeatures))
	require.Equal(t, "rLig", tab.Text(".name mark"))
	require.Equal(t, "1 feature matches", tab.Text("#status"))

	// After the search, the feature that was found stays in view, and the other folds are as they were.
	tab.Press("Enter", "Escape")
	require.Equal(t, strings.Fields("Bike Frame Light FrontLight RearLight Motor Bell"), tab.Texts(shownFeatures))
	require.Equal(t, "RearLight", tab.Text(chosenFeature))

	tab.Type("/.*")
	require.Empty(t, tab.Texts(shownFeatures))
	require.Equal(t, "No feature matches.", tab.Text("#chosen"))
	tab.Press("Escape", "Tab", "ArrowDown", "ArrowDown") // the filter goes past core to dead
	require.Equal(t, strings.Fields("Bike Motor"), tab.Texts(shownFeatures))
}

// testLargeTree checks what keeps a large page quick: only the rows in view are elements.
func testLargeTree(t *testing.T, s site) {
	const (
		branches = 150
		leaves   = 120
		mostRows = 100
	)
	text := []byte("features\n\tRoot\n\t\toptional\n")
	for i := range branches {
		text = fmt.Appendf(text, "\t\t\tB%d\n\t\t\t\toptional\n", i)
		for j := range leaves {
			text = fmt.Appendf(text, "\t\t\t\t\tL%d_%d\n", i, j)
		}
	}
	s.write("large.uvl", string(text))
	tab := s.open(0, "analyze", "large.uvl")
	require.Equal(t, strings.Fields("Root B0 B1"), tab.Texts(shownFeatures)[:3])
	tab.Click("#unfold")
	tab.Press("Tab", "Tab", "End")
	require.Equal(t, "L149_119", tab.Text(chosenFeature))
	require.Contains(t, tab.Texts(shownFeatures), "L149_118")
	require.Less(t, len(tab.Texts(shownFeatures)), mostRows)

	browsertest.Value[float64](tab, `view.scrollTop = view.scrollHeight / 2`)
	tab.Await(`document.getElementById("rows").textContent.includes("B75")`)

	tab.Type("/l77_11")
	require.Equal(t, "11 features match", tab.Text("#status"))
	require.Equal(t, strings.Fields("Root B77 L77_11 L77_110"), tab.Texts(shownFeatures)[:4])
}

func testList(t *testing.T, s site) {
	s.write("flat.cnf", "c 1 usb\nc 2 net\nc 3 usbnet\np cnf 3 2\n1 0\n-3 2 0\n")
	tab := s.open(0, "analyze", "flat.cnf")
	require.Equal(t, strings.Fields("usb net usbnet"), tab.Texts(`[role="listbox"] [role="option"] .name`))
	tab.Type("/net")
	tab.Press("ArrowDown", "ArrowDown", "ArrowLeft", "ArrowRight", "Enter")
	require.Equal(t, "usbnet", tab.Text(chosenFeature))
	require.Equal(t, []string{"66.67%", "33.33%"}, tab.Texts(".share"))
}

func testWitness(t *testing.T, s site) {
	tab := s.open(1, "check", "cruise.iofts", "cruise-latent.iofts", "--tested", "cc")
	const (
		trace = "#orthogonal .step:nth-child(2) "
		spine = "#orthogonal .step:nth-child(3) "
	)
	require.Equal(t, strings.Fields("?on ?off ?on ?det !rgl"), tab.Texts(trace+".action"))
	require.Equal(t, strings.Fields("idle active paused resumed blind blind"), tab.Texts(trace+".state"))
	require.Equal(t, strings.Fields("?on ?det !rgl"), tab.Texts(spine+".action"))
	require.Equal(t, []string{"idle", "active", "careful", ""}, tab.Texts(spine+".state"))
	require.Equal(t, []string{"?det", "?det"}, tab.Texts("#orthogonal li:has(.novel) .action"))
	require.Equal(t, "✕ cannot", tab.Text("#orthogonal li:last-child .refused .mark"))
	require.Equal(t, []string{"!rgl", "!srgl"}, tab.Texts("#full li:last-child .action"))
}

func testFailedTest(t *testing.T, s site) {
	s.write("echo.iofts", "initial s\ns -> t : ?a\nt -> s : !x\ns -> u : ?b\nu -> s : !y\n")
	s.write("echo.toml", "command = ['sh', 'echo.sh']\nhurry = true\nquiescence = '1m'\n")
	s.write("echo.sh", `while read -r line; do echo "saw $line" >&2; echo "$line"; done`)
	tab := s.open(1, "run", "echo.iofts", "--harness", "echo.toml", "--product", "", "--replay", "?a !x",
		"--replay", "?b !y")
	require.Equal(t, []string{"?a", "!a"}, tab.Texts(".trace .action"))

	tab.Press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter") // each table, with one link and then two
	tab.Await(`document.activeElement.matches("#test-2[open] summary")`)
	require.Equal(t, []string{"?b", "!b"}, tab.Texts("#test-2 .trace .action"))
	require.Equal(t, "> b\n< b", tab.Text("#test-2 .transcript pre"))
	require.Equal(t, []string{"> b\n< b", "saw b\n"}, tab.Texts("#test-2 pre.scrolls"))
	require.Contains(t, s.run(1, "sh", "-c", tab.Text("#test-2 .command pre")), "trace:    ?b !b")
	tab.Press("Enter")
	require.Empty(t, tab.Texts("#test-2 .trace"))
}

// testContrast holds all text to the ratio of WCAG 2, level AA.
func testContrast(t *testing.T, s site) {
	const leastContrast = 4.5
	const measure = `{
		const luminance = (colour) => {
			const linear = (c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
			const [red, green, blue] = colour.match(/\d+/g).map((c) => linear(c / 255));
			return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
		};
		const ground = (e) => {
			const colour = getComputedStyle(e).backgroundColor;
			return colour.startsWith("rgba") ? ground(e.parentElement) : luminance(colour);
		};
		const ratios = [...document.body.querySelectorAll("*")]
			.filter((e) => e.checkVisibility() && e.childElementCount === 0 && e.textContent.trim() !== "")
			.map((e) => luminance(getComputedStyle(e).color) / ground(e));
		({ ground: ground(document.body), contrast: Math.min(...ratios.map((r) => Math.max(r, 1 / r))) });
	}`
	s.write("bike.uvl", bicycle)
	for _, c := range []struct {
		status  int
		command string
	}{
		{0, "analyze bike.uvl"},
		{1, "check car.iofts car-latent.iofts --tested Stepwise"},
		{1, "run kettle.iofts --product warm --coverage-only --quiescence 50ms -- cat"},
	} {
		t.Run(c.command, func(t *testing.T) {
			tab := s.within(t).open(c.status, strings.Fields(c.command)...)
			for _, scheme := range []string{"light", "dark"} {
				tab.Prefer(scheme)
				found := browsertest.Value[struct{ Ground, Contrast float64 }](tab, measure)
				require.Equal(t, scheme == "light", found.Ground > 0.5)
				require.GreaterOrEqual(t, found.Contrast, leastContrast, scheme)
			}
		})
	}
}

// hostile would add an element or run a script wherever it was taken for HTML, and run a command in a shell.
const hostile = `</script></title></pre>"'><img src=x onerror=alert(1)><!--<script>{{.}}&lt;$(touch ran)`

func requireInert(t *testing.T, tab *browsertest.Tab) {
	t.Helper()
	require.Zero(t, browsertest.Value[int](tab, `document.querySelectorAll("img, [onerror]").length`))
	require.Contains(t, tab.Text("footer"), "spinal") // nothing has swallowed the rest of the page
}

func testHostileFeatures(t *testing.T, s site) {
	const file = `<img src=x>'$(touch ran).iofts`
	s.write(file, fmt.Sprintf("features %s, __proto__\nconstraint !%[1]s\ninitial s\n", models.Quote(hostile)))
	tab := s.open(0, "analyze", file, "--atomic-sets", "--redundant")
	require.Equal(t, []string{hostile, "__proto__"}, tab.Texts(shownFeatures))
	tab.Type("/<img")
	require.Equal(t, hostile, tab.Text(chosenFeature))
	requireInert(t, tab)
	require.Contains(t, s.run(0, "sh", "-c", tab.Text("#chosen pre")), "dead")
	require.NoFileExists(t, filepath.Join(s.dir, "ran"))
}

func testHostileBehaviours(t *testing.T, s site) {
	name := models.Quote(hostile)
	spec := fmt.Sprintf("# %s\nfeatures %s\ninitial %[2]s\n%[2]s -> t : ?%[2]s [%[2]s]\nt -> u : !x\n", hostile, name)
	s.write("spec.iofts", spec)
	s.write("impl.iofts", strings.ReplaceAll(spec, "!x", "!"+name))
	t.Run("check", func(t *testing.T) {
		tab := s.within(t).open(1, "check", "spec.iofts", "impl.iofts", "--tested", "")
		require.Contains(t, tab.Texts(".witness .action"), "!"+name)
		require.Contains(t, tab.Texts(".witness .state"), name)
		requireInert(t, tab)
	})
	t.Run("run", func(t *testing.T) {
		const echo = `read -r line; echo "$line" >&2; echo "$line"; read -r line`
		tab := s.within(t).open(1, "run", "spec.iofts", "--product", name,
			"--replay", "?"+name+" !x", "--quiescence", "1s", "--", "sh", "-c", echo)
		require.Equal(t, "# "+hostile, tab.Texts(".listing code")[0])
		require.Equal(t, []string{"> " + hostile + "\n< " + hostile, hostile + "\n"}, tab.Texts("pre.scrolls"))
		requireInert(t, tab)
		require.Contains(t, s.run(1, "sh", "-c", tab.Text(".command pre")), "FAIL  1: ?"+name)
		require.NoFileExists(t, filepath.Join(s.dir, "ran"))
	})
}
