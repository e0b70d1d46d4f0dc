package harness_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
)

// noSecrets are for a specification whose only output is "plain 1234".
func noSecrets() *harness.Secrets {
	return harness.NewSecrets(func(output models.Action) bool { return output.Name == "plain 1234" })
}

func dialogue(f *harness.File) *harness.Dialogue {
	return f.NewDialogue(harness.Site{Values: harness.Values{harness.Port: "7", harness.Dir: "/d"}}, noSecrets())
}

func readText(t *testing.T, text string) *harness.File {
	f, err := read(t, save(t, text))
	require.NoError(t, err)
	return f
}

func fill(t *testing.T, d *harness.Dialogue, input string) (sent, shown harness.Input) {
	sent, shown, err := d.Input(models.Action{Kind: models.Input, Name: input})
	require.NoError(t, err)
	return sent, shown
}

func outputName(t *testing.T, d *harness.Dialogue, line string) string {
	output, err := d.Output(line)
	require.NoError(t, err)
	return output.Name
}

const tokens = `remember = ["token"]
	[inputs]
	use = "USE {token} {1} {port}"
	[outputs]
	welcome = 'OK (?P<user>\w+)(?: (?P<token>.+))?'`

func TestARememberedGroupIsNoArgumentAndGoesIntoLaterInputs(t *testing.T) {
	d := dialogue(readText(t, tokens))
	requireUse := func(wantSent, wantShown string) {
		sent, shown := fill(t, d, "use(x)")
		require.Equal(t, wantSent, sent.Text)
		require.Equal(t, wantShown, shown.Text)
	}
	requireUse("USE  x 7", "USE  x 7")
	require.Equal(t, "welcome(ann)", outputName(t, d, "OK ann {1}"))
	requireUse("USE {1} x 7", "USE {token} x 7")
	require.Equal(t, "welcome(bob)", outputName(t, d, "OK bob"))
	requireUse("USE {1} x 7", "USE {token} x 7")
	outputName(t, d, "OK bob 9")
	requireUse("USE 9 x 7", "USE {token} x 7")
	require.Equal(t, "OK bob9 {token}", d.HidePrinted("OK bob9 9"))
}

func TestASecretIsHiddenWhereverItTurnsUp(t *testing.T) {
	f := readText(t, tokens)
	secrets := noSecrets()
	first := f.NewDialogue(harness.Site{}, secrets)
	outputName(t, first, `OK ann a/b "c"`)
	require.Equal(t, "hello {token}", outputName(t, first, `hello a/b "c"`))
	require.Equal(t, `GET /{token}?t={token} {"t":"{token}"}`,
		secrets.Hide(`GET /a%2Fb%20%22c%22?t=a%2Fb+%22c%22 {"t":"a/b \"c\""}`))

	second := f.NewDialogue(harness.Site{}, secrets)
	outputName(t, first, "OK ann 0123456789ab")
	require.Equal(t, "hello x{earlier token}", outputName(t, second, "hello x0123456789ab"))
	outputName(t, second, "OK ann 1234")
	require.Equal(t, "plain 1234", outputName(t, second, "plain 1234"))
	outputName(t, second, "OK ann 123456")
	require.Equal(t, "{token} {token}5", secrets.Hide("123456 12345"))
}

func TestASecretIsHiddenHoweverItIsEscaped(t *testing.T) {
	secrets := noSecrets()
	outputName(t, readText(t, tokens).NewDialogue(harness.Site{}, secrets), `OK ann /a+%41 "<é😀`)
	for _, spelling := range []string{
		`/a%2B%2541%20%22%3C%C3%A9%F0%9F%98%80`,
		`%2fa%2b%2541+%22%3c%c3%a9%f0%9f%98%80`,
		`\/a\u002B%41 \"\u003c\u00e9\ud83d\ude00`,
		`/a+%41 \"<\xc3\xa9😀`,
		`&#x2F;a&#43;%41 &quot;&lt;&eacute;😀`,
		`\/a%2B%2541%20%22%3C\u00e9😀`,
	} {
		require.Equal(t, `%20\n{token}&amp;\u {token}`, secrets.Hide(`%20\n`+spelling+`&amp;\u `+spelling))
	}
}

func TestAShortTextChangesOnlyWholeWordsOfItsOwnRun(t *testing.T) {
	f := readText(t, tokens)
	secrets := noSecrets()
	first := f.NewDialogue(harness.Site{}, secrets)
	outputName(t, first, "OK ann 1000")
	const line = "10000 21000 /1000, %201000"
	require.Equal(t, "10000 21000 /{token}, %20{token}", outputName(t, first, line))
	require.Equal(t, line, outputName(t, f.NewDialogue(harness.Site{}, secrets), line))
	outputName(t, first, "OK ann 1001")
	require.Equal(t, "{earlier token} {token}", outputName(t, first, "1000 1001"))
}

func TestANameThatIsPrintedAsItIsStandsForNoSecret(t *testing.T) {
	secrets := harness.NewSecrets(func(output models.Action) bool { return output.Name == "hello {token}" })
	d := readText(t, tokens).NewDialogue(harness.Site{}, secrets)
	require.Equal(t, "hello {{token}}", outputName(t, d, "hello {token}"))
	outputName(t, d, "OK ann s3cr3t")
	require.Equal(t, "{{earlier token}} {token} {x}", outputName(t, d, "{earlier token} s3cr3t {x}"))
}

func TestASoakTestForgetsOnlyOldSecrets(t *testing.T) {
	const logins = 110_000
	secrets := noSecrets()
	d := readText(t, tokens).NewDialogue(harness.Site{}, secrets)
	for i := range logins {
		_, _ = d.Output(fmt.Sprintf("OK ann t%06d", i)) // only one pattern can match
	}
	require.Equal(t, "t000000 {token} {token}", secrets.Hide("t000000 t060000 t109999"))
}

func TestTwoPatternsForALineShowNoSecret(t *testing.T) {
	_, err := dialogue(readText(t, tokens+"\nany = 'OK.*'")).Output("OK ann hunter2")
	require.ErrorContains(t, err, `"OK ann {token}" matches the patterns of both`)
}

func TestMistakesInRemembering(t *testing.T) {
	requireMistakes(t, map[string]string{
		"remember = ['a b']":  "2: remember: expected the names of groups",
		"remember = ['port']": "2: remember: {port} has a meaning already",
		"remember = ['ids']\noutputs.ok = '(?P<id>.)'": "2: remember: no pattern of [outputs] has a group " +
			"(?P<ids>...); did you mean id?",
		"inputs.a = '{tokn}'\nremember = ['token']": "2: unknown placeholder {tokn}: expected {1}, {2} and so on, {token}, ",
	})
}

func TestWithoutASpecificationTheEntriesAreTheInputs(t *testing.T) {
	inputs, err := readText(t, "[inputs]\nz = 'Z'\n'get(k)' = 'GET {1}'\na = 'A'").OwnInputs()
	require.NoError(t, err)
	require.Equal(t, `?z ?get(k) ?a`, models.Trace(inputs).String())

	_, err = readText(t, "[inputs]\nz = 'Z'\nset = 'SET {1}'").OwnInputs()
	require.ErrorContains(t, err, `:3: the input set has {1}, but there is no specification`)
}

func TestAMistakeNamesTheKeyThatIsMeant(t *testing.T) {
	requireMistakes(t, map[string]string{
		"inputs.a = '{id}'\noutputs.ok = '(?P<id>.)'": `2: unknown placeholder {id}: to keep the text of that group, add ` +
			`remember = ["id"]`,
		"[env]":      "2: unknown key env; did you mean environment?",
		"tty = true": "2: unknown key tty; did you mean terminal?",
	})
}
