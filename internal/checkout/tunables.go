package checkout

const (
	attackDeclines = 8
	bypassDeclines = 10
	taintDays      = 30
)
