<section title="Fixture tally and demand">
  <table size="6.8" whole="yes">
    <tr><th align="left">Tags</th><th>Fixture, as entered</th><th>Use</th><th>Row in the code's table</th><th>Count</th><th>Cold<br/>each</th><th>Hot<br/>each</th><th>Total<br/>each</th><th>Cold<br/>WSFU</th><th>Hot<br/>WSFU</th><th>Total<br/>WSFU</th><th>Units from</th></tr>
    {% for r in tally %}<tr tone="{{ r.tone }}"><td>{{ r.tags }}</td><td>{{ r.typed or r.name }}{% if r.product %}<br/>{{ r.product }}{% endif %}</td><td>{{ r.use }}</td><td>{{ r.code_row }}</td><td>{{ r.count }}</td><td>{{ r.cold_each }}</td><td>{{ r.hot_each }}</td><td>{{ r.total_each }}</td><td>{{ r.cold }}</td><td>{{ r.hot }}</td><td>{{ r.total }}</td><td>{{ r.source }}</td></tr>{% endfor %}
  </table>
  <p size="7.5">Cold plus hot is not the total, because a fixture does not draw its full cold and its full hot flow at once. A pipe that feeds both connections of a fixture carries its total; a pipe that feeds one carries that side's value. Each segment's flow is read from its own load, so flows do not add at a tee. No segment carries less than the flow entered for one of its fixtures; where that governs, the schedule's Curve reads "fixture". Hose bibbs that are counted as a flow, and continuous flows, are added afterward, and are listed under Steady.
    {% if code.valves_accumulate %}Flush valve units that accumulate already stand for the valve's flow, so they are read on the flush tank curve.{% endif %}</p>
  <table>
    <tr><th>From load to demand</th><th>{{ unit.flow }}</th></tr>
    {% for r in demand %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.flow }}</td></tr>{% endfor %}
  </table>
  {% if end_uses %}
    <heading>Water Demand Calculator</heading>
    <p tone="warning" size="8">This method ({{ code.calculator }}) requires the jurisdiction's acceptance.</p>
    <p size="7.5">Demand is the 99th percentile of flow, given that some fixture runs. There are n fixtures of each kind, each running with probability p and then drawing q; p depends on the number of dwellings that the pipe serves.
      Under Σnp = 1.25 the percentile is found by exact convolution. Above it, with M = Σnpq, V = Σnp(1 − p)q², P = Π(1 − p)^n and z = 2.326,
      Modified Wistort is [M + (1 + P) z √((1 − P)V − PM²)] / (1 − P), and from Σnp = 5, Wistort is M + z√V.</p>
    <table>
      <tr><th>Fixtures of the whole building</th><th>n</th><th>p</th><th>q, {{ unit.flow }}</th></tr>
      {% for r in end_uses %}<tr><td>{{ r.name }}</td><td>{{ r.count }}</td><td>{{ r.probability }}</td><td>{{ r.flow }}</td></tr>{% endfor %}
    </table>
    <table size="7">
      <tr><th align="left">Segment</th><th>Dwellings</th><th>Formula</th><th>Indoor<br/>{{ unit.flow }}</th><th>Added<br/>{{ unit.flow }}</th><th>Demand<br/>{{ unit.flow }}</th><th>By fixture units<br/>{{ unit.flow }}</th></tr>
      {% for r in estimates %}<tr><td>{{ r.id }}</td><td>{{ r.dwellings }}</td><td>{{ r.formula }}</td><td>{{ r.indoor }}</td><td>{{ r.added }}</td><td>{{ r.flow }}</td><td>{{ r.by_units }}</td></tr>{% endfor %}
    </table>
  {% endif %}
</section>
