package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/cmd/spinal/internal/browsertest"
)

// TestTablesInBrowser checks that the names and results of run and check can be read in any window.
func TestTablesInBrowser(t *testing.T) {
	inBrowser(t, map[string]func(*testing.T, site){
		"many products": testManyProducts,
		"a long test":   testLongTest,
		"a check":       testLongCheck,
	})
}

var longFeatures = []string{
	"underfloorheating", "RainwaterHarvesting", "SOLAR_PANEL_INVERTER_WITH_BATTERY_BACKUP_AND_METER", "photovoltaics",
	"sauna",
}

// homeModel echoes an input for each feature but the last, for which it gives the answer.
func homeModel(answer string) string {
	text := "features " + strings.Join(longFeatures, ", ") + "\ninitial s\n"
	for i, feature := range longFeatures {
		input := fmt.Sprintf("switch_circuit_%d", i)
		output := input
		if i == len(longFeatures)-1 {
			output = answer
		}
		text += fmt.Sprintf("s -> t%d : ?%s [%s]\nt%[1]d -> s : !%[4]s\n", i, input, feature, output)
	}
	return text
}

// Only the later products fail, and there are too many for any window.
func testManyProducts(_ *testing.T, s site) {
	const products = 20
	table := strings.Join(longFeatures, ",") + "\n"
	for n := 1; n <= products; n++ {
		table += fmt.Sprintf("%d,%d,%d,%d,%d\n", n&1, n>>1&1, n>>2&1, n>>3&1, n>>4&1)
	}
	s.write("home.iofts", homeModel("temperature_reached"))
	s.write("homes.csv", table)
	s.write("echo.toml", "command = ['cat']\nhurry = true\nquiescence = '1m'\n")
	s.publish(1, "run", "home.iofts", "--harness", "echo.toml", "--products", "homes.csv", "--coverage-only")
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("")
		const list = `[aria-label="Products"] tbody tr`
		browsertest.Value[bool](tab, `document.querySelectorAll("details").forEach((e) => (e.open = true)), true`)
		require.Empty(t, tab.BrokenWords("body"))
		require.Empty(t, tab.CutAtTheSide("header, footer, details, .listing tbody, "+list))
		require.Contains(t, tab.Text(list+":first-child"), "fail")

		browsertest.Value[bool](tab, `document.querySelector(".matrix").parentElement.scrollIntoView(), true`)
		const first = ".matrix tbody tr:first-child "
		require.Equal(t, "✕ fail", tab.Text(first+"> :nth-child(2)"))
		require.Empty(t, tab.OutOfView(first+"> :nth-child(-n+2), .matrix thead th:nth-child(2)"))

		// The keyboard brings each failure out from under what is pinned, and its test stays in view.
		browsertest.Value[bool](tab, `{
			const view = document.querySelector(".matrix").parentElement;
			view.scrollTo(view.scrollWidth, view.scrollHeight);
			view.focus();
			true;
		}`)
		for range tab.Texts(".matrix a") {
			tab.Press("Tab")
			require.Empty(t, tab.OutOfView(".matrix a:focus, .matrix tr:focus-within th"))
		}
	})
}

func testLongTest(_ *testing.T, s site) {
	s.write("echo.iofts", "initial s\ns -> s : ?ask !ask\ns -> s : ?end !bye\n")
	s.write("echo.toml", "command = ['cat']\nhurry = true\nquiescence = '1m'\n")
	trace := strings.Repeat("?ask !ask ", 200) + "?end !bye"
	s.publish(1, "run", "echo.iofts", "--harness", "echo.toml", "--product", "", "--replay", trace)
	s.inEachWindow(func(t *testing.T, s site) {
		tab := s.visit("")
		browsertest.Value[bool](tab, `document.querySelector(".matrix").parentElement.scrollIntoView(), true`)
		require.Empty(t, tab.OutOfView(".matrix a"))
		require.Empty(t, tab.CutAtTheSide(".matrix tbody, details"))
	})
}

func testLongCheck(_ *testing.T, s site) {
	s.write("home.iofts", homeModel("temperature_reached"))
	s.write("cold.iofts", homeModel("temperature_dropped"))
	s.run(0, "spinal", "plan", "home.iofts", "-o", "plan.json")
	for _, flag := range []string{"--plan=plan.json", "--tested=" + strings.Join(longFeatures[:4], ",")} {
		s.publish(1, "check", "home.iofts", "cold.iofts", flag)
		s.inEachWindow(func(t *testing.T, s site) {
			tab := s.visit("")
			const texts = "header, footer, tbody, .witness > p, .headings, .arrow, .state"
			require.Empty(t, tab.BrokenWords(texts))
			require.Empty(t, tab.CutAtTheSide(texts))
		})
	}
}
