package userfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// YAML writes a value, by its json tags, so that Parse reads the same back.
func YAML(v any) ([]byte, error) {
	data, err := json.Marshal(v)
	if err != nil {
		return nil, err
	}
	node := jsonNode(string(data))
	restyle(node)
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err = cmp.Or(encoder.Encode(node), encoder.Close())
	return out.Bytes(), err
}

// plainText matches text that needs no quotes. The encoder still quotes words such as null.
var plainText = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

// restyle makes parsed JSON look as a person would write it.
func restyle(node *yaml.Node) {
	for _, child := range node.Content {
		restyle(child)
	}
	switch {
	case node.Kind != yaml.ScalarNode:
		nested := slices.ContainsFunc(node.Content, func(child *yaml.Node) bool { return child.Kind != yaml.ScalarNode })
		node.Tag = ""
		if node.Kind == yaml.SequenceNode && !nested {
			node.Style = yaml.FlowStyle
		}
	case node.Tag == "!!null":
		node.Value = "null"
	case node.Style == 0: // a number or a boolean
		node.Tag = ""
		if ambiguousAmount.MatchString(node.Value) {
			node.Value = strings.TrimSuffix(node.Value, "0")
		}
	case plainText.MatchString(node.Value):
		node.Style = 0
	}
}
