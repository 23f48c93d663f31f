# How long do a bank's customers wait? The model is bank.py, which needs SimPy.
# Try --set tellers=4.
name: bank
params: {tellers: 3, arrival_rate: 1}   # customers a minute
model:
  kind: python
  function: bank.py:simulate
precision: {metrics: [wait], relative: 5%}
