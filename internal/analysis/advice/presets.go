package advice

// Preset is the return thresholds that suit one kind of shop.
type Preset struct {
	Industry               string
	CriticalRate, HighRate float64
}

// Presets lists the presets.
func Presets() []Preset {
	return []Preset{
		{"GENERAL", 60, 40}, {"ELECTRONICS", 50, 30}, {"APPAREL", 70, 50}, {"FASHION", 80, 60},
		{"SHOES", 75, 55}, {"BEAUTY", 50, 30}, {"HOME", 65, 45}, {"DIGITAL", 40, 20},
	}
}

// Input is the preset as a change of settings.
func (p Preset) Input() map[string]any {
	return map[string]any{"returns": map[string]any{"criticalRate": p.CriticalRate, "highRate": p.HighRate}}
}
