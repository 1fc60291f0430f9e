package catalog

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const own = `Feature: Ours
  @id:ours @must
  Scenario: One
    Given the customer's name is "a  ’b"
    Then all is well
`

func loadOwn(t *testing.T, text string) ([]Scenario, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{"ours.feature": text, "._ours.feature": "\x00", "notes.txt": "not Gherkin"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	sources, err := Files(folder, filepath.Join(folder, "ours.feature"))
	if err != nil {
		return nil, err
	}
	return Load([]Provider{{Name: "a"}}, sources...)
}

func TestAUsersFeatureIsReadAsItWasMeant(t *testing.T) {
	for name, text := range map[string]string{
		"plain":   own,
		"Windows": "\ufeff" + strings.ReplaceAll(own, "\n", "\r\n"),
		"pasted":  strings.NewReplacer("    Given the", "\u00a0\u00a0Given\u00a0the ", "'", "’", `"a`, "“a", `b"`, "b”").Replace(own),
	} {
		all, err := loadOwn(t, text)
		if err != nil || len(all) != 1 {
			t.Fatalf("%s: %d scenarios, %v", name, len(all), err)
		}
		if diff := cmp.Diff(`the customer's name is "a  ’b"`, all[0].Steps[0].Text); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestAMistakeInAUsersFeatureIsNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"Then all", "then all", `ours.feature:5: "then all is well" does not belong here`},
		{own, "", "ours.feature holds no scenario"},
	} {
		if _, err := loadOwn(t, strings.Replace(own, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}
