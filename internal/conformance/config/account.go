package config

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/userfile"
)

// Configure gives a sandbox account the file's credentials and settings. Only the
// sandbox knows their keys and types, so they are checked against the account itself.
func (s *File) Configure(ctx context.Context, sandbox *client.Client, name string) error {
	if s.account == nil {
		return nil
	}
	account, err := sandbox.Account(ctx, name)
	if err != nil {
		return fmt.Errorf("reading the account %q from the sandbox at %s: %w", name, sandbox.BaseURL, err)
	}
	sections, err := s.account.Members(slices.Sorted(maps.Keys(account.Sections))...)
	if err != nil {
		return err
	}
	for _, section := range sections {
		var present any
		if err := account.Section(section.Key(), &present); err != nil {
			return err
		}
		unknown := map[string]error{}
		patch := s.reader.shaped(section, present, "account."+section.Key(), unknown)
		if s.reader.err != nil {
			return s.reader.err
		}
		if patch == nil {
			continue // As a patch, an empty section would reset the credentials.
		}
		_, err = sandbox.PatchAccount(ctx, name, map[string]any{section.Key(): patch})
		if model.StatusOf(err) != 0 {
			return refusal(section, unknown, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// refusal finds the line of what the sandbox refused.
func refusal(section *userfile.Value, unknown map[string]error, err error) error {
	for key, mistake := range unknown {
		if strings.Contains(err.Error(), "unknown key "+strconv.Quote(key)) {
			return mistake
		}
	}
	members, _ := section.Members()
	for _, member := range members {
		if strings.Contains(err.Error(), member.Key()) {
			return member.Errorf("%w", err)
		}
	}
	return section.Errorf("%w", err)
}

// shaped reads v with the type of like, the account's present value, so that a
// secret made of digits stays text. unknown collects the keys that the account lacks.
func (r *reader) shaped(v *userfile.Value, like any, path string, unknown map[string]error) any {
	data, err := v.JSON(reflect.TypeFor[any]())
	if _, isText := like.(string); isText && err == nil {
		data, err = v.JSON(reflect.TypeFor[string]())
	}
	if err != nil {
		r.err = cmp.Or(r.err, err)
		return nil
	}
	switch data[0] { // The first byte of JSON tells its type.
	case 'n':
		return nil
	case '"':
		var text string
		_ = json.Unmarshal(data, &text) // it was just written as JSON
		return r.text(path, text)
	case '[':
		items, _ := v.Items()
		var first any
		if present, _ := like.([]any); len(present) > 0 {
			first = present[0]
		}
		list := make([]any, len(items))
		for i, item := range items {
			list[i] = r.shaped(item, first, fmt.Sprintf("%s[%d]", path, i), unknown)
		}
		return list
	case '{':
		present, _ := like.(map[string]any)
		members, _ := v.Members()
		object := map[string]any{}
		for _, member := range members {
			key := member.Key()
			if _, known := present[key]; !known && unknown != nil && len(present) > 0 {
				_, unknown[key] = v.Members(slices.Sorted(maps.Keys(present))...)
			}
			object[key] = r.shaped(member, present[key], path+"."+key, unknown)
		}
		return object
	}
	return data
}
