package format

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

// bike has two alternative groups that every product has, one that it may lack, and features that are free.
const bike = `features
	Bike
		mandatory
			Frame
				alternative
					Steel
					Carbon
					Bamboo
			Gears
				alternative
					Gears_1
					Gears_3
					Gears_21
		optional
			Brake
				alternative
					Rim
					Disc
			Bell
`

// A tableCase is a file, and its products or its error. Products have " / " between them.
type tableCase struct{ name, content, want, warning string }

// chosen writes a product without the features that have children, and with ! before those that are off.
func chosen(m *models.FeatureModel, c models.Configuration, withOff bool) string {
	isParent := map[models.FeatureName]bool{}
	for _, g := range m.Groups {
		isParent[m.Features[g.Parent].Name] = true
	}
	var names []string
	for _, f := range m.Features {
		if slices.Contains(c.Selected, f.Name) && (withOff || !isParent[f.Name]) {
			names = append(names, string(f.Name))
		}
		if slices.Contains(c.Deselected, f.Name) && withOff {
			names = append(names, "!"+string(f.Name))
		}
	}
	return strings.Join(names, " ")
}

func checkTables(t *testing.T, m *models.FeatureModel, withOff bool, cases []tableCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			var warnings, products []string
			r := readerOf(c.content)
			r.Warn = warningReader(&warnings).Warn
			list, err := r.Products("s", m)
			if err != nil {
				require.EqualError(t, err, c.want)
				return
			}
			for _, product := range list {
				products = append(products, chosen(m, product, withOff))
			}
			require.Equal(t, c.want, strings.Join(products, " / "))
			require.Equal(t, c.warning, strings.Join(warnings, "\n"))
		})
	}
}

func uvlModel(t *testing.T, content string) *models.FeatureModel {
	m, err := readerOf(content).FeatureModel("m.uvl")
	require.NoError(t, err)
	return m
}

const twoBikes = "Steel Gears_1 Rim Bell / Carbon Gears_21"

func TestAColumnForEachGroup(t *testing.T) {
	checkTables(t, uvlModel(t, bike), false, []tableCase{
		{"PICT", "Frame\tGears\tBrake\tBell\nSteel\t1\tRim\tOn\nCarbon\t21\tNA\tOff\n", twoBikes, ""},
		{
			"ACTS", "# Generated on a Monday, at noon\n#  '*' is any value\n" + strings.Repeat("# more\n", 30) +
				"Frame,Gears,Brake,Bell\nSteel,1,Rim,true\nCarbon,21,*,false\n", twoBikes, "",
		},
		{
			"spreadsheet", "Bikes\n\nframe;Gears;Brake;Bell\nSTEEL;1,00;Rim;WAHR\n carbon ;Gears_21;;FALSCH\n",
			twoBikes, "",
		},
		{"an exponent", "Frame,Gears,Brake,Bell\nSteel,2.1E+01,Rim,0E+00\n", "Steel Gears_21 Rim", ""},
		{"dashes for none", "Frame,Gears,Brake,Bell\nSteel,3,-,1\n", "Steel Gears_3 Bell", ""},
		{"members beside the group", "Frame,Steel,Gears,Brake,Bell\nSteel,1,1,Rim,1\nCarbon,0,21,0,0\n", twoBikes, ""},
		{"groups above members", "Frame,,,Gears,,,\nSteel,Carbon,Bamboo,Gears,Brake,Bell\n0,0,1,3,Disc,0\n",
			"Bamboo Gears_3 Disc", ""},
		{"on its side", "Feature,city,race\nFrame,Steel,Carbon\nGears,1,21\nBrake,Rim,\nBell,1,0\n", twoBikes, ""},
		{
			"a negative value", "Frame\tGears\tBrake\tBell\nSteel\t1\tRim\t1\nSteel\t~-1\tRim\t1\nCarbon\t21\t\t0\n",
			twoBikes, `s:3:7: "~-1" is a negative value for PICT, and the model lacks it; ` +
				"all rows with such a value are left out, and get no number",
		},
		{
			"a negative member", "Frame\tGears\tBrake\tBell\n~Bamboo\t1\tRim\t0\n", "Bamboo Gears_1 Rim",
			`s:2:1: "~Bamboo" is a negative value for PICT, but the model has it; all such are read without the ~`,
		},
		{
			"a typo", "Name,Frame\nGröße,Steel\nÄrger,Carbn\n",
			`s:3:7: Frame has no member "Carbn"; did you mean Carbon?`, "",
		},
		{"only a typo", "Frame,Bell\nStele,1\n", `s:2:1: Frame has no member "Stele"; did you mean Steel?`, ""},
		{
			"another group's", "Frame,Bell\nDisc,1\n",
			`s:2:1: Frame has no member "Disc"; expected one of Steel, Carbon, Bamboo`, "",
		},
		{"no such number", "Gears\n3\n0\n", `s:3:1: Gears has no member "0"; expected one of 1, 3, 21`, ""},
		{
			"no value", "Frame,Bell\nSteel,1\n,0\n",
			"s:3:1: Frame needs a value: expected one of Steel, Carbon, Bamboo, or * to leave it open", "",
		},
		{
			"two minds", "Frame,Steel\nSteel,0\n",
			"s:2:7: this cell and an earlier one disagree on whether Steel is on", "",
		},
		{
			"a misspelt group", "Farme,Brake\nSteel,Rim\nCarbon,Disc\n",
			"s:1:1: unknown feature Farme; did you mean Frame?", "",
		},
		{
			"a misspelt group of numbers", "Frame,Geras\nSteel,3\n",
			"s:1:7: unknown feature Geras; did you mean Gears?", "",
		},
		{"a renamed group", "Material,Bell\nSteel,1\n", "s:1:1: unknown feature Material", ""},
		{
			"no heading is right", "Material,Stopping\nSteel,Rim\nCarbon,Disc\n",
			`s:1:1: expected a header with the names of features, found "Material"`, "",
		},
	})
}

func TestWhatACellTurnsOff(t *testing.T) {
	checkTables(t, uvlModel(t, bike), true, []tableCase{{
		"alternatives", "Frame,Gears,Brake,Bell\nSteel,*,,*\n*,*,Disc,0\n",
		"Frame Steel !Carbon !Bamboo !Brake !Rim !Disc / Brake !Rim Disc !Bell", "",
	}})
	lights := uvlModel(t, "features\n\tR\n\t\tmandatory\n\t\t\tLight\n\t\t\t\t[0..2]\n"+
		"\t\t\t\t\tFront\n\t\t\t\t\tRear\n\t\t\t\t\tSide\n")
	checkTables(t, lights, true, []tableCase{
		{"a list", "No;Light\n1;Front, Side\n2;\n", "Light Front !Rear Side / !Front !Rear !Side",
			`s:3:1: "2" has only empty cells, and is read as a product with all these features off`},
		{"a typo in a list", "Light\nFront+Raer\n", `s:2:1: Light has no member "Raer"; did you mean Rear?`, ""},
		{
			"an empty row", "Light\n\"\"\nRear\n", "Light !Front Rear !Side",
			"s:2:1: empty rows are left out; for a product with all these features off, write no",
		},
	})
	checkTables(t, flatModel("HZ=100", "HZ=250", "Cpu", "Cpu_arm", "Cpu_x86"), true, []tableCase{
		{"without a tree", "HZ,Cpu\n250,arm\n", "!HZ=100 HZ=250 Cpu Cpu_arm !Cpu_x86", ""},
		{"no such value", "HZ,Cpu\n300,arm\n", `s:2:1: HZ has no member "300"; did you mean 100?`, ""},
	})
}

func TestMembersNamedLikeTruthValues(t *testing.T) {
	model := func(kind string, members ...string) *models.FeatureModel {
		return uvlModel(t, "features\n\tR\n\t\t"+kind+"\n\t\t\tLog\n\t\t\t\talternative\n\t\t\t\t\t\""+
			strings.Join(members, "\"\n\t\t\t\t\t\"")+"\"\n")
	}
	checkTables(t, model("mandatory", "0", "1"), true, []tableCase{
		{"digits", "Log\n1\n0\n*\n", "Log !0 1 / Log 0 !1 / ", ""},
		{"with columns of their own", "R,Log,0,1\n1,1,1,0\n", "R Log 0 !1", ""},
	})
	checkTables(t, model("mandatory", "Log_true", "Log_false"), false, []tableCase{
		{"translated", "Log\nFAUX\nVRAI\nTRUE\n", "Log_false / Log_true / Log_true", ""},
	})
	checkTables(t, model("optional", "yes", "no", "auto"), true, []tableCase{
		{"among other values", "Log\nno\nauto\n-\n", "Log !yes no !auto / Log !yes !no auto / !Log !yes !no !auto", ""},
		{
			"in doubt", "Log\nno\n*\n",
			"Log !yes no !auto / ", `s:2:1: "no" is read as the member no, and not as whether Log is on`,
		},
	})
	checkTables(t, model("mandatory", "Détaillé", "Bref"), false, []tableCase{
		{"accents apart from their letters", "Log\nDe\u0301taille\u0301\n", "Détaillé", ""},
	})
	checkTables(t, model("mandatory", "Max", "MAX"), false, []tableCase{
		{
			"case that matters", "Log\nMAX\nmax\n",
			`s:3:1: "max" could mean Max or MAX; write the name as the model does`, "",
		},
	})
}

func TestSignsForOnAndOff(t *testing.T) {
	const dontCare = ` could also mean "don't care"; write 1, 0 or *`
	checkTables(t, flatModel("A", "B"), true, []tableCase{
		{"FeatureIDE", "Configuration;A;B\n0;+;-\n1;0;+\n", "A !B / B", ""},
		{"FeatureIDE in groups", "ID;Group;A;B\n0;0;+;-\n1;0;-;-\n", "A !B / !A !B", ""},
		{"SPLCATool", "Feature\\Product;0;1;\nA;X;-;\nB;-;X;\n", "A !B / !A B", ""},
		{"ticks", "Name,A,B\nsmall,x,\nlarge,x,X\n", "A !B / A B", ""},
		{"a dash among digits", "A,B\n1,-\n", `s:2:3: among the other values, "-" for B` + dontCare, ""},
		{"a cross among digits", "A,B\n1,0\nX,0\n", `s:3:1: among the other values, "X" for A` + dontCare, ""},
		{"a gap among signs", "A,B\n+,\n", `s:2:3: expected 1 or 0 for B, found ""`, ""},
		{"flamapy", "A,True\nB,False\n", "A !B", ""},
		{"flamapy with a header", "Feature,Selected\nA,True\nB,False\n", "A !B", ""},
	})
	checkTables(t, flatModel("1", "2"), true, []tableCase{
		{"SPLCATool for DIMACS", "Feature\\Product;0;1;2;\n1;X;-;X;\n2;-;X;X;\n", "1 !2 / !1 2 / 1 2", ""},
	})
	checkTables(t, flatModel("A", "B"), true, []tableCase{
		{"a typo on its side", "Feature;p\nA;1\nBb;0\n", "s:3:1: unknown feature Bb; did you mean B?", ""},
	})
}

func TestWordsForTrueAndFalse(t *testing.T) {
	m := flatModel("A", "B")
	for _, words := range []string{
		"Wahr Falsch", "vrai faux", "VERDADERO FALSO", "Vero Falso", "verdadeiro falso", "WAAR ONWAAR", "SANT FALSKT",
		"sand falsk", "SANN USANN", "tosi epätosi", "PRAWDA fałsz", "PRAVDA NEPRAVDA", "IGAZ HAMIS", "doğru yanlış",
		"DOĞRU YANLIŞ", "Истина ЛОЖЬ", "\xc8\xd1\xd2\xc8\xcd\xc0 \xcb\xce\xc6\xdc",
	} {
		yes, no, _ := strings.Cut(words, " ")
		for _, content := range []string{"A;B\n" + yes + ";" + no, "A;" + yes + "\nB;" + no} {
			got, err := readerOf(content).Configuration("@s", "--product", m)
			require.NoError(t, err, content)
			require.Equal(t, "A !B", chosen(m, got, true), content)
		}
	}
}

func TestAColumnThatNumbersOrNamesTheRows(t *testing.T) {
	const oldName = "s:1:1: unknown feature Wireless\ns:1:1: if it numbers the rows, call it #"
	checkTables(t, flatModel("Radio", "Text"), true, []tableCase{
		{"one row", "Test case #,Radio,Text\n1,0,1\n", "!Radio Text", ""},
		{"two rows", "Run,Radio,Text\n0,0,1\n1,1,1\n", "!Radio Text / Radio Text", ""},
		{"any heading", "Versuch,Radio,Text\n1,0,1\n2,1,1\n", "!Radio Text / Radio Text", ""},
		{"from zero", "Versuch,Radio,Text\n0,0,1\n1,1,1\n2,0,0\n", "!Radio Text / Radio Text / !Radio !Text", ""},
		{"last", "Radio,Text,Versuch\n0,1,1\n1,1,2\n", "!Radio Text / Radio Text", ""},
		{"names", "Car,Radio,Text\nRadio,1,0\n#2,0,0\n# a comment\n", "Radio !Text / !Radio !Text", ""},
		{"a comment among labels", "id,Radio,Text\n# old ones, first\n1,1,0\n", "Radio !Text", ""},
		{"no heading", ",,Radio,Text\n,1,0,1\n", "!Radio Text", ""},
		{"no cell for a heading", "Radio,Text\n1,0,1\n2,1,1\n", "!Radio Text / Radio Text", ""},
		{"dashes as remarks", "Radio,Text,Notes\n0,1,-\n", "!Radio Text", ""},
		{
			"any heading for one row", "Versuch,Radio,Text\n1,0,1\n", "!Radio Text",
			"s:1:1: Versuch is no feature, and is taken to number the rows",
		},
		{"a typo in one row", "Raido,Text\n1,0\n", "s:1:1: unknown feature Raido; did you mean Radio?", ""},
		{"a typo in two rows", "Raido,Text\n0,0\n1,0\n", "s:1:1: unknown feature Raido; did you mean Radio?", ""},
		{"a typo that is a label", "Test,Radio\n1,0\n", "s:1:1: unknown feature Test; did you mean Text?", ""},
		{"an old name", "Wireless,Text\n0,0\n", oldName, ""},
		{"a feature that is gone", "Wireless,Radio,Text\n1,0,0\n0,0,0\n", "s:1:1: unknown feature Wireless", ""},
		{"a lost heading", ",Text\nyes,no\n", `s:2:1: found "yes" in a column without a name`, ""},
	})
	checkTables(t, flatModel("A", "Go"), true, []tableCase{
		{"a short label", "No,A\n1,0\n", "!A", "s:1:1: there is no column for the feature Go"},
		{"a short typo", "Og,A\n1,0\n", "s:1:1: unknown feature Og; did you mean Go?", ""},
	})
	checkTables(t, flatModel("id", "Configuration"), true, []tableCase{
		{"a feature called id", "id,Configuration\n0,1\n1,1\n", "!id Configuration / id Configuration", ""},
		{"which is no label", "id,Configuration\n1,1\n2,1\n", `s:3:1: expected 1 or 0 for id, found "2"`, ""},
		{"a label and a feature", "Configuration;id;Configuration\n0;-;+\n", "!id Configuration", ""},
	})
}

func TestOnlyFeaturesThatAreLeftOpenNeedAColumn(t *testing.T) {
	m := uvlModel(t, bike+"constraints\n\tBell <=> Steel\n")
	checkTables(t, m, false, []tableCase{
		{"implied", "Steel,Carbon,Gears,Rim,Disc\n0,0,3,0,0\n1,0,1,0,1\n", "Gears_3 / Steel Gears_1 Disc", ""},
		{"one is open", "Frame,Gears,Rim\nSteel,3,1\nSteel,3,0\n", "Steel Gears_3 Rim / Steel Gears_3",
			"s:1:1: there is no column for 2 of the model's 13 features, such as Brake"},
		{
			"a typo in an implied one", "Bel,Frame,Gears,Brake\n1,Steel,3,Rim\n",
			"s:1:1: unknown feature Bel; did you mean Bell?", "",
		},
	})
}

func TestAListOfNamesIsNoTable(t *testing.T) {
	m := uvlModel(t, bike)
	for content, want := range map[string]string{
		"Frame\nSteel\nBell\n":              "Frame Steel Bell",
		"Frame\nSteel\n":                    "Frame Steel",
		"Frame,Bell\nSteel,Rim\n":           "Frame Steel Rim Bell",
		"Frame,True\nSteel,True\n":          "Frame Steel",
		"Frame\tBrake\nSteel\tRim\n":        "Frame Steel !Carbon !Bamboo Brake Rim !Disc",
		"id,Brake,Bell\nsmall,Disc,false\n": "Brake !Rim Disc !Bell",
	} {
		got, err := readerOf(content).Configuration("@s", "--product", m)
		require.NoError(t, err, content)
		require.Equal(t, want, chosen(m, got, true), content)
	}
}

func TestAMessageSaysHowToNameAProductOfTheStandardInput(t *testing.T) {
	r := Reader{Stdin: strings.NewReader("A,B\n1,0\n0,1\n")}
	_, err := r.Configuration("@-", "--product", flatModel("A", "B"))
	require.EqualError(t, err, "<stdin>: the file lists 2 products; name one, as in @-:1")
}
