package kparse

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"spinal/internal/kconfig"
)

func TestMacrosExpandAsDocumented(t *testing.T) {
	const definitions = `
comma := ,
early := $(late)
lazy = $(late)
late := set
list := a
list += $(late)
deferred = b
deferred += $(later)
later = c # no comment
pair = <$(1)|$(2)>
name = pair
prefix_$(ARCH) := named
`
	for reference, want := range map[string]string{
		"$(early)|$(lazy)":            "|set",
		"$(list)|$(deferred)":         "a set|b c # no comment",
		"$(pair,x, y)$(pair,(a,b))":   "<x| y><(a,b)|>",
		"$($(name),$(comma),$(ARCH))": "<,|arm>",
		"$(ARCH,1)$(1)$(prefix_arm)":  "named",
		"$(filename):$(lineno) $X":    "Kconfig:16 $X",
		"$(info,a)$(error-if,n,b)":    "",
	} {
		tree := reading{top: definitions + "config S\n\tstring\n\tdefault \"" + reference + "\"\n"}.tree(t)
		assert.Equal(t, want, tree.Option("S").Definitions[0].Defaults[0].Value.Symbol.Name, reference)
	}
}

func TestMistakesInMacros(t *testing.T) {
	for top, want := range map[string]string{
		"a = $(b)\nb = $(a)\n$(a)":     `Kconfig:3: the variable "a" refers to itself`,
		"$(shell,a,b)":                 "Kconfig:1: $(shell) takes 1 arguments, not 2; every comma separates two",
		"x := $(open\n)":               `Kconfig:1: expected ")" on this line to close "$(open"`,
		"\n$(error-if,$(YES),too old)": "Kconfig:2: too old",
	} {
		_, _, err := reading{top: top}.read()
		assert.EqualError(t, err, want)
	}
	_, warnings, err := reading{top: "$(warning-if,y,careful)"}.read()
	require.NoError(t, err)
	assert.Equal(t, []string{"Kconfig:1: careful"}, warnings)
}

const probing = `
ok = $(shell,test $(1))
version := $(shell,cc --version)
$(error-if,$(ok,missing),no compiler)
$(shell,touch file)
config A
	def_bool $(ok,a) && !$(shell,test a)
config B
	tristate "b" $(shell,nothing)
	default $(ok,b)
config V
	default $(version)
	int
`

func TestEachDifferentCommandIsOneProbe(t *testing.T) {
	tree := reading{top: probing}.tree(t)
	assert.Equal(t, "A $(ok,a) B V $(ok,b) $(version)", namesOf(tree.Symbols))
	assert.Equal(t, "$(ok,a) && !$(ok,a)", tree.Option("A").Definitions[0].Defaults[0].Value.String())
	assert.Equal(t, kconfig.Int, tree.Symbols[5].Type)

	renamed := reading{top: "c := 1\nconfig A\ndef_bool $(shell,$(c))\nc := 2\nconfig B\ndef_bool $(shell,$(c))"}.tree(t)
	assert.Equal(t, "A B $(shell,$(c)) $(shell,$(c)) #2", namesOf(renamed.Symbols))
}

func TestWithAShellEachCommandRunsOnceAndInOrder(t *testing.T) {
	var commands []string
	outputs := map[string]string{"test a": "y\n\n", "test b": "A", "cc --version": "1\n2\n"}
	r := reading{top: probing, shell: func(command string) (string, error) {
		commands = append(commands, command)
		return outputs[command], nil
	}}
	tree := r.tree(t)
	assert.Equal(t, []string{"cc --version", "test missing", "touch file", "test a", "nothing", "test b"}, commands)
	assert.Equal(t, "A B V", namesOf(tree.Symbols))
	assert.Same(t, tree.Option("A"), tree.Option("B").Definitions[0].Defaults[0].Value.Symbol)
	assert.Equal(t, "1 2", tree.Option("V").Definitions[0].Defaults[0].Value.String())

	r.shell = func(string) (string, error) { return "", errors.New("no shell") }
	_, _, err := r.read()
	assert.EqualError(t, err, `Kconfig:3: cannot run "cc --version": no shell`)
}
