package format

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/models"
)

const storedResults = "testdata/stored/results.csv"

func modelOfStoredResults() *models.FeatureModel {
	return modelWith("Phone", "a, b", "=1+1", "result", "log")
}

func describeResults(results []models.Result) (lines []string) {
	for _, r := range results {
		line := fmt.Sprintf("%d: %s %s %s", r.Product.Position.Line, r.Product.Selected, r.Outcome, r.Log)
		lines = append(lines, strings.TrimSpace(filepath.ToSlash(line)))
	}
	return lines
}

func resultsIn(content string, m *models.FeatureModel) ([]models.Result, error) {
	return (&Reader{Stdin: strings.NewReader(content)}).Results(StdinPath, m)
}

func TestStoredResultsStillOpenAndAreWrittenTheSame(t *testing.T) {
	m := modelOfStoredResults()
	results, err := new(Reader).Results(storedResults, m)
	require.NoError(t, err)
	require.Equal(t, []string{
		`2: Phone,"=1+1",log pass testdata/stored/results-logs/run-1.log`,
		`3: Phone,"a, b",result fail testdata/stored/=odd, name/run-2.log`,
		`4: Phone skip`,
	}, describeResults(results))

	var written bytes.Buffer
	require.NoError(t, Writer{Dir: filepath.Dir(storedResults)}.Results(&written, m, results))
	stored, err := os.ReadFile(storedResults)
	require.NoError(t, err)
	require.Equal(t, string(stored), written.String())
}

func TestResultsAreASampleToo(t *testing.T) {
	products, err := new(Reader).Products(storedResults, modelOfStoredResults())
	require.NoError(t, err)
	require.Equal(t, "[[Phone =1+1 log] [Phone a, b result] [Phone]]", fmt.Sprint(selectedIn(products)))
}

func TestResultsMayBeFilledInByHand(t *testing.T) {
	for content, want := range map[string][]string{
		"Result;a;log\nFAIL;1;0\n;0;1\n Pass ;1;1\n": {"2: a fail", "4: a,log pass"},
		"a,result,log\n0,skip,1\n":                   {"2: log skip"},
		"#,a,log,result,note\n1,1,0,fail,slow\n":     {"2: a fail"},
		"a,log,result\n":                             nil,
	} {
		results, err := resultsIn(content, modelWith("a", "log"))
		require.NoError(t, err, content)
		require.Equal(t, want, describeResults(results), content)
	}
}

func TestMistakesInResultsHaveTheirPlace(t *testing.T) {
	for content, want := range map[string]string{
		"":                               ": expected a sample with a column result",
		"a,b\n1,0\n":                     ":1:1: expected a column result, with pass, fail or skip",
		"a,b,result\n1,0,pass\n0,0,ok\n": `:3:5: expected pass, fail or skip, found "ok"`,
		"a,b,result\n1,0,1\n":            `:2:5: expected pass, fail or skip, found "1"`,
	} {
		_, err := resultsIn(content, modelWith("a", "b"))
		require.EqualError(t, err, StdinName+want)
	}
}

func TestALogElsewhereIsWrittenWithItsWholePath(t *testing.T) {
	log := filepath.Join(t.TempDir(), "run.log")
	var written bytes.Buffer
	results := []models.Result{{Outcome: models.Fail, Log: log}}
	require.NoError(t, Writer{Dir: t.TempDir()}.Results(&written, modelWith("a"), results))
	require.Equal(t, "a,result,log\n0,fail,"+log+"\n", written.String())
}

func TestAResultWithoutAnOutcomeIsNotWritten(t *testing.T) {
	err := Writer{}.Results(new(bytes.Buffer), modelWith("a"), []models.Result{{}})
	require.EqualError(t, err, `expected pass, fail or skip as an outcome, found ""`)
}
