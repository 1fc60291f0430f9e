package config

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"paysandbox/internal/lib/userfile"
	"paysandbox/internal/sim/engine"
)

// AccountType returns a struct type with a field for each of an account's sections.
func AccountType(providers []engine.Provider) (reflect.Type, error) {
	keys, types, err := accountKeys(providers)
	if err != nil {
		return nil, err
	}
	var sections []reflect.StructField
	for _, key := range keys {
		if section, isSection := types[key]; isSection {
			sections = append(sections, field(key, section))
		}
	}
	return reflect.StructOf(sections), nil
}

// Schema returns the JSON Schema of a config file whose accounts have these sections.
func Schema(sections reflect.Type) ([]byte, error) {
	name := field("name", reflect.TypeFor[string]())
	account := reflect.StructOf(slices.AppendSeq([]reflect.StructField{name}, sections.Fields()))
	file := reflect.StructOf([]reflect.StructField{field("accounts", reflect.SliceOf(account))})
	return userfile.Schema{Title: "The sandbox's config file"}.Of(file)
}

func field(key string, t reflect.Type) reflect.StructField {
	return reflect.StructField{Name: strings.ToUpper(key), Type: t, Tag: reflect.StructTag(fmt.Sprintf("json:%q", key))}
}
