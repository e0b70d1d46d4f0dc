package format

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

func TestAStrayQuoteLosesNoRow(t *testing.T) {
	const stray = `: this quote starts a cell that takes in the next line; remove it, or write a "b" as "a ""b"""`
	checkTables(t, flatModel("A", "B"), true, []tableCase{
		{"a word in quotes", "A,B,Why\n1,0,\"old\" bug\n0,1,new\n", "s:2:5" + stray, ""},
		{"a blank after it", "A;B;Why\n\n1;0;\"a\" \n0;1;\"b\" \n", "s:3:5" + stray, ""},
		{"never closed", "A\tB\tWhy\n1\t1\tok\n1\t0\t\"a\n0\t1\tb\n", "s:3:5" + stray, ""},
		{"closed by a later one", "Why,A,B\n\"a,1,0\n\"b\",0,1\n", "s:2:1" + stray, ""},
		{"after an inch", "Size,A,B,Why\n7\",1,0,\"a\n9\" wide,0,1,b\n", "s:2:8" + stray, ""},
		{"after a cell of two lines", "Id,A,B,Why\n\"a\nb\",1,0,\"c\nd,0,1,e\n", "s:3:8" + stray, ""},
		{"in a comment", "A,B\n1,0\n# so, \"b\n0,1\n", "s:3:7" + stray, ""},
		{"in the title", "\"Big\" tests\nA,B\n1,0\n", "s:1:1" + stray, ""},
		{"dittos last", "A,B,Why\n1,1,a\n1,0,\"\n0,1,\"\n", "s:3:5" + stray, ""},
		{"dittos first", "Why,A,B\na,1,1\n\",1,0\n\",0,1\n", "s:3:1" + stray, ""},
		{"dittos between", "A,Why,B\n1,\",0\n1,b,1\n0,\",1\n", "s:2:3" + stray, ""},
		{"a remark of two lines", "A,B,Why\n1,0,\"a, \"\"b\"\"\n1, 2, 3\"\n0,1,\"c\n\"\n", "A !B / !A B", ""},
		{"as Windows ends lines", "A,B,Why\r\n1,0,\"a\r\nb\"\r\n", "A !B", ""},
		{"quotes that lose nothing", "A,B,Why\n1,0,7\" wide\n0,1,\"old\" bug\n\n", "A !B / !A B", ""},
	})
}

func TestASignAfterAMemberMakesNoList(t *testing.T) {
	checkTables(t, flatModel("Grade_A", "Grade_B"), true, []tableCase{
		{"one sign", "Grade\nA+\n", `s:2:1: Grade has no member "A+"; expected one of A, B`, ""},
		{"in front", "Grade\nA\n+B\n", `s:3:1: Grade has no member "+B"; expected one of A, B`, ""},
		{"in a list", "Grade\nA\nA+|B\n", `s:3:1: Grade has no member "A+|B"; expected one of A, B`, ""},
		{"a list of two lines", "No,Grade\n1,\"A,\nB\"\n", "Grade_A Grade_B", ""},
	})
	checkTables(t, flatModel("Grade_A", "Grade_A+"), true, []tableCase{
		{"a member with the sign", "Grade\nA+\n", "!Grade_A Grade_A+", ""},
	})
}

func TestAPlainColumnSaysOnOrOff(t *testing.T) {
	const warning = "s:1:1: this column is read as whether Eco is on; to choose members, give them columns of their own"
	model := func(kind, first, second string) *models.FeatureModel {
		return uvlModel(t, fmt.Sprintf("features\n\tR\n\t\toptional\n\t\t\tA\n\t\t%s\n\t\t\tEco\n\t\t\t\tor\n"+
			"\t\t\t\t\t%q {abstract}\n\t\t\t\t\t%q {abstract}\n", kind, first, second))
	}
	for _, c := range []struct{ first, second, on, off string }{
		{"Eco0", "Eco1", "1", "0"},
		{"Eco_1", "Eco_2", "1.0", "0.0"},
		{"0", "1", "1", "0"},
		{"yes", "no", "Yes", "No"},
		{"EcoTrue", "EcoFalse", "TRUE", "FALSE"},
	} {
		content := "Eco,A\n" + c.on + ",1\n" + c.off + ",0\n"
		for _, kind := range []string{"optional", "mandatory"} {
			checkTables(t, model(kind, c.first, c.second), true, []tableCase{
				{kind + " " + c.first, content, "A Eco / !A !Eco", warning},
			})
		}
	}
	checkTables(t, uvlModel(t, strings.ReplaceAll(bike, "Rim", "Brake0")), false, []tableCase{{
		"beside a member", "Brake,Frame,Gears,Bell\n0,Steel,3,0\n", "Steel Gears_3",
		strings.ReplaceAll(warning, "Eco", "Brake"),
	}})
	checkTables(t, model("mandatory", "Eco0", "Eco1"), true, []tableCase{
		{"always on, beside other words", "Eco,A\n1,on\n", "A Eco", warning},
		{"always on, beside a member", "Eco,R\n0,A\n", "R A Eco Eco0 !Eco1", ""},
	})
	checkTables(t, flatModel("A", "B"), true, []tableCase{
		{"other words are remarks", "A,B,Done,Power\n1,0,x,on\n0,1,,off\n", "A !B / !A B", ""},
	})
}

func TestNamesThatAreWordsForOnAndOffStayAList(t *testing.T) {
	m := flatModel("A", "B", "Y", "N")
	got, err := readerOf("A,B\nY,N\n").Configuration("@s", "--product", m)
	require.NoError(t, err)
	require.Equal(t, "A B Y N", chosen(m, got, true))
}

func TestOnAndOffAmongOptionalMembers(t *testing.T) {
	model := func(kind, member string) *models.FeatureModel {
		return uvlModel(t, "features\n\tR\n\t\t"+kind+"\n\t\t\tFan\n\t\t\t\toptional\n\t\t\t\t\t"+member+"\n")
	}
	checkTables(t, model("optional", "Quiet"), true, []tableCase{
		{"words", "Fan\nQuiet\nno\nyes\nnone\n", "Fan Quiet / !Fan !Quiet / Fan !Quiet / !Quiet", ""},
		{"digits", "Fan\nQuiet\n0\n1\n", "Fan Quiet / !Fan !Quiet / Fan !Quiet", ""},
	})
	checkTables(t, model("mandatory", "Quiet"), true, []tableCase{
		{"always on", "Fan\nQuiet\nno\n", "Fan Quiet / !Quiet", ""},
	})
	checkTables(t, model("optional", "Fan2"), true, []tableCase{
		{"among numbers", "Fan\n2\n1\n", `s:3:1: Fan has no member "1"; expected one of 2`, ""},
	})
}

func TestRowsThatAreNoProducts(t *testing.T) {
	const (
		two      = "A !B / !A B"
		sums     = " has the sums of the products, and is left out"
		unmarked = " has only empty cells, and is read as a product with all these features off"
		comment  = ": a row that starts with # is left out, though this one has the cells of a product"
	)
	checkTables(t, flatModel("A", "B"), true, []tableCase{
		{"totals", "No,A,B\n1,1,0\n2,0,1\nSum:,1,1\n", two, `s:4:1: "Sum:"` + sums},
		{"totals of ticks", "No,A,B\nTotal,2,1\n1,x,\n2,x,x\n", "A !B / A B", `s:2:1: "Total"` + sums},
		{"totals on the side", "Feature,p,q,Count\nA,1,0,1\nB,0,1,1\n", two, `s:1:13: "Count"` + sums},
		{
			"a product called so", "Name,A,B\nBasic,1,0\nTotal,1,1\n", "A !B / A B",
			`s:3:1: "Total" is read as a product, since it does not have their sums`,
		},
		{"no remarks on the side", "Feature,p,q,Notes\nA,x,,\nB,,x,\n", two, ""},
		{"remarks on the side", "Feature,Description,p,q\nA,fast,1,0\nB,,0,1\n", two, ""},
		{"a spare heading", "Feature,p,Owner\nA,x,\nB,,\n", "A !B / !A !B", `s:1:11: "Owner"` + unmarked},
		{"a footnote", "Name,A,B\np,x,\nDraft,,\n", "A !B / !A !B", `s:3:1: "Draft"` + unmarked},
		{"a label with #", "Job,A,B\np,1,0\n#7 weekly,1,1\nq,0,1\n", two, "s:3:1" + comment},
		{"a test put aside", "Test,A,B\np,1,0\n# old,1,1\nq,0,1\n", two, "s:3:1" + comment},
		{"a product put aside", "A,B\n1,0\n#1,1\n0,1\n", two, "s:3:1" + comment},
		{"a name with #", "Name,A,B\n#7 weekly,1,0\nq,0,1\n", two, ""},
	})
}

func TestLabelsUnderAHeadingThatTheModelKnows(t *testing.T) {
	const two = "A !B / !A B"
	checkTables(t, uvlModel(t, "features\n\tVariant\n\t\toptional\n\t\t\tA\n\t\t\tB\n"), true, []tableCase{
		{"the root", "Variant,A,B\n1,1,0\n2,0,1\n", two, ""},
		{"names under the root", "variant,A,B\nv1,1,0\nv2,0,1\n", two, ""},
		{"the root itself", "Variant,A,B\n1,1,0\n", "Variant A !B", ""},
		{"no numbering", "Variant,A,B\n1,1,0\n7,0,1\n", `s:3:1: expected 1 or 0 for Variant, found "7"`, ""},
	})
	checkTables(t, flatModel("A", "RUN"), true, []tableCase{
		{"beside the feature", "Run,A,RUN\nr1,1,0\n", "A !RUN", ""},
		{"without it", "Run,A\n1,1\n2,0\n", "A / !A", "s:1:1: there is no column for the feature RUN"},
		{"values", "Run,A\n0,1\n1,0\n", "A !RUN / !A RUN", ""},
	})
	checkTables(t, flatModel("A", "Product_S"), true, []tableCase{
		{"a usual label", "Product,A\nS,1\n", "A", "s:1:1: there is no column for the feature Product_S"},
	})
	const lacking = "s:1:1: there is no column for 2 of the model's 3 features, such as CASE_1"
	checkTables(t, flatModel("A", "CASE_1", "CASE_2"), true, []tableCase{
		{"a prefix", "Case,A\n1,1\n2,0\n", "A / !A", lacking},
		{"more rows than members", "Case,A\n1,1\n2,0\n3,0\n", "A / !A / !A", lacking},
		{"members", "Case,A\n2,1\n2,0\n", "A !CASE_1 CASE_2 / !A !CASE_1 CASE_2", ""},
	})
	checkTables(t, uvlModel(t, "features\n\tMode\n\t\talternative\n\t\t\tMode1\n\t\t\tMode2\n"), false, []tableCase{
		{"members of the root", "Mode\n1\n2\n", "Mode1 / Mode2", ""},
	})
}

func TestMoreSignsAndWords(t *testing.T) {
	const dontCare = ` could also mean "don't care"; write 1, 0 or *`
	cases := []tableCase{
		{"FeatureIDE without a plus", "Configuration;A;B\n0;0;-\n", "!B", ""},
		{"FeatureIDE's heading over digits", "Configuration;A;B\n0;0;0\n", "!A !B", ""},
		{"a dash among zeros", "A;B\n0;-\n", `s:2:3: among the other values, "-" for B` + dontCare, ""},
		{"ticks, crosses and gaps", "A,B\n✓,\nx,✓\n", `s:2:3: expected 1 or 0 for B, found ""`, ""},
		{"crosses and gaps", "A,B\n✗,\n", `s:2:3: expected 1 or 0 for B, found ""`, ""},
		{"only crosses", "A,B\n✗,✘\n", "!A !B", ""},
	}
	for _, words := range []string{
		"T,F", "Enabled,disabled", "J,N", "✓,✗", "✔\ufe0f,❌", "✓,x", "✓,", "☑,☐", "Αληθές,Ψευδές", "αληθής,ψευδής",
	} {
		cases = append(cases, tableCase{words, "A,B\n" + words + "\n", "A !B", ""})
	}
	checkTables(t, flatModel("A", "B"), true, cases)
}
