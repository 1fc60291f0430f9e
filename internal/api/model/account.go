package model

import (
	"encoding/json"
	"fmt"
	"time"
)

// Account is a merchant's credentials and settings. In JSON each section
// stands beside the name: {"name": …, "callbacks": {…}, "inbank": {…}}.
type Account struct {
	Name     string
	Sections map[string]json.RawMessage
}

// Section decodes the settings of one provider, or "callbacks", into v.
func (a Account) Section(name string, v any) error {
	raw, ok := a.Sections[name]
	if !ok {
		return fmt.Errorf("account %q has no %s settings", a.Name, name)
	}
	return json.Unmarshal(raw, v)
}

// MarshalJSON implements json.Marshaler.
func (a Account) MarshalJSON() ([]byte, error) {
	flat := map[string]any{"name": a.Name}
	for name, section := range a.Sections {
		flat[name] = section
	}
	return json.Marshal(flat)
}

// UnmarshalJSON implements json.Unmarshaler.
func (a *Account) UnmarshalJSON(data []byte) error {
	*a = Account{}
	if err := json.Unmarshal(data, &a.Sections); err != nil {
		return err
	}
	if name, ok := a.Sections["name"]; ok {
		delete(a.Sections, "name")
		if err := json.Unmarshal(name, &a.Name); err != nil {
			return fmt.Errorf("name must be a string, not %s", name)
		}
	}
	return nil
}

// Clock is an account's sandbox time.
type Clock struct {
	Account string    `json:"account"`
	Now     time.Time `json:"now"`
	Offset  Duration  `json:"offset"` // ahead of real time
}
