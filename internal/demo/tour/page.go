package tour

import (
	"html/template"
	"net/url"
	"strconv"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/sim/ui"
)

// screen is what the template draws.
type screen struct {
	Stories []story
	Story   story // has no ID until the page's script has opened a run
	Broken  bool

	Frame, Order, Payment string
	Cue                   cue
	Beat                  beat
	Shown, Total          int
	Ended                 bool
	Actors, Diagram       template.HTML
	Parcels               []bool // whether each was paid for
}

// show draws a run up to the beat in ?shown. The frame's page comes in ?page.
func (s *stage) show(r *ui.Request) (ui.View, error) {
	page := &screen{Stories: stories(), Beat: beat{Caption: lobby().Opening}}
	view := ui.View{
		Page: "stage", Title: "Demo", Data: page, Bare: true, HasFrame: true,
		Styles: []string{ui.DiagramStyles, "show/stage.css"}, Scripts: []string{"show/stage.js"},
	}
	run := s.find(r.Account.Name)
	if view.Still = run == nil; run == nil {
		return view, nil
	}
	f, err := s.read(r.Context(), run)
	if err != nil {
		return view, err
	}
	page.Story, page.Broken, page.Order, page.Payment = run.story, f.Broken, f.Order.ID, f.Payment.ID
	page.Cue, page.Frame = nextCue(run.story, f, r.Value("page")), run.story.Page
	if f.Order.ID != "" {
		page.Frame = f.orderPage()
	}
	if page.Frame = run.address(page.Frame); page.Cue.Open != "" {
		page.Cue.Open = run.address(page.Cue.Open)
	}
	beats := narrate(run.story, f)
	over := page.Cue == cue{} && f.Order.ID != ""
	if over {
		beats = append(beats, ending(f))
	}
	shown, _ := strconv.Atoi(r.Value("shown")) // anything else means the first
	page.draw(f, beats, shown)
	page.Ended = over && page.Shown == page.Total
	return view, nil
}

// address leads from the page to one of the shop's, unless it is absolute.
func (r *run) address(page string) string {
	if u, err := url.Parse(page); err == nil && u.IsAbs() {
		return page
	}
	return ui.Root + strings.TrimPrefix(shopPath, "/") + r.account + "/" + page
}

func (page *screen) draw(f facts, beats []beat, shown int) {
	page.Shown, page.Total = max(1, min(shown, len(beats))), len(beats)
	page.Beat = beats[page.Shown-1]
	sequence := diagram.Sequence{Title: "What has happened so far", Actors: []string{"Shopper", "Shop", f.Provider}}
	page.Actors = ui.Sequence(sequence)
	for i, b := range beats[:page.Shown] {
		for _, step := range b.Steps {
			// An ending has no steps of its own, and sums up those before it.
			step.Current = i == page.Shown-1 || i == page.Shown-2 && page.Beat.Steps == nil
			sequence.Steps = append(sequence.Steps, step)
		}
	}
	page.Diagram = ui.Sequence(sequence)
	for i := range page.Beat.Parcels {
		page.Parcels = append(page.Parcels, i < len(f.Order.Credited))
	}
}

func (s *stage) start(r *ui.Request) (ui.Result, error) {
	story, err := findStory(r.Value("story"))
	if err != nil {
		return ui.Result{}, err
	}
	run, err := s.open(story, s.site.UI.Gateway.BaseURL(r.Request), r.Value("broken") != "")
	if err != nil {
		return ui.Result{}, err
	}
	return ui.Result{Go: "../" + run.account + "/" + pagePath}, nil
}

func (s *stage) onRun(submit func(*ui.Request, *run) error) func(*ui.Request) (ui.Result, error) {
	return func(r *ui.Request) (ui.Result, error) {
		run := s.find(r.Account.Name)
		if run == nil {
			return ui.Result{}, model.NotFound("this story is over: pick one to start again")
		}
		run.moving.Lock()
		defer run.moving.Unlock()
		return ui.Result{}, submit(r, run)
	}
}

func (*stage) throwSwitch(r *ui.Request, run *run) error {
	return run.setBroken(r.Value("broken") != "")
}

// backstage makes the move that is due, if any.
func (s *stage) backstage(r *ui.Request, run *run) error {
	f, err := s.read(r.Context(), run)
	if err != nil {
		return err
	}
	return s.move(r.Context(), run, f, nextCue(run.story, f, pageOrder).Backstage)
}
