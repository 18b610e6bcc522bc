{% if steps %}
<section title="{{ project.method }}">
  <table>
    <tr><th align="left">Step</th><th>Item</th><th align="right">Value</th></tr>
    {% for r in steps %}<tr><td>{{ r.step }}</td><td>{{ r.name }}</td><td>{{ r.value }}</td></tr>{% endfor %}
  </table>
  <p size="7.5">Each segment takes the first row that carries its own load{% if project.method == "Code table" %}, on a {{ code.supply_heading | lower }} no larger than the building's. None need be larger than the building supply{% endif %}.</p>
  <columns>
    {% for column in table_columns %}
    <column>
      <heading>{{ column.title }}</heading>
      <table>
        <tr><th>{{ code.supply_heading }} {{ unit.size }}</th><th>Pipe {{ unit.size }}</th><th>Largest load, WSFU</th></tr>
        {% for r in column.rows %}<tr><td>{{ r.supply }}</td><td>{{ r.size }}</td><td>{{ r.load }}</td></tr>{% endfor %}
      </table>
    </column>
    {% endfor %}
    {% if table_columns | length == 1 %}<column></column>{% endif %}
  </columns>
</section>
{% endif %}
{% if show.pressure_budget %}
<section title="Pressure budget">
  {% set shows_rate = project.method == "Uniform friction" or size_chart.is_printed %}
  {% if cases %}
  <p size="7.5" keep="yes">Each tie is tried with one of its two feeds shut, then the other, and with every other tie shut. The sizes must serve in every case.</p>
  <table size="7">
    <tr><th align="left">Case</th><th>Controlling outlet</th><th>Margin<br/>{{ unit.pressure }}</th><th>Result</th></tr>
    {% for r in cases %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.outlet }}</td><td>{{ r.margin }}</td><td>{{ r.status }}</td></tr>{% endfor %}
  </table>
  {% endif %}
  <table size="7">
    <tr><th>Zone</th><th>Flow<br/>{{ unit.flow }}</th><th>Starts at<br/>{{ unit.pressure }}</th><th>Boost<br/>{{ unit.pressure }}</th><th>Pump head<br/>{{ unit.length }}</th><th>Governing point</th><th>Margin<br/>{{ unit.pressure }}</th><th>Highest static<br/>{{ unit.pressure }}</th></tr>
    {% for r in zones %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.flow }}</td><td>{{ r.start }}</td><td>{{ r.boost }}</td><td>{{ r.head }}</td><td>{{ r.point }}</td><td>{{ r.point_margin }}</td><td>{{ r.static }}</td></tr>{% endfor %}
  </table>
  {% for budget in budgets %}
    <table size="7" whole="yes">
      <tr><th>Line</th><th>{{ budget.title }}</th><th></th><th></th></tr>
      {% for r in budget.rows %}{% if r.part == "margin" or shows_rate %}<tr tone="{{ r.tone }}"><td>{{ r.letter }}</td><td>{{ r.name }}</td><td>{{ r.value }}</td><td>{{ r.unit }}</td></tr>{% endif %}{% endfor %}
    </table>
  {% endfor %}
  <p size="7.5">Each budget is drawn for the point with the least margin in its zone at the scheduled sizes{% if zones %}: an outlet, or the inlet of the next PRV, booster or tank. Each zone must deliver at least the set pressure to the next PRV, or that valve stands wide open{% endif %}. Sums are of the figures as printed.</p>
</section>
{% endif %}
{% if size_chart.is_printed %}
<section title="Pipe size chart">
  {% for first in range(end=charts | length, step_by=2) %}
  <columns>
    {% for chart in charts[first:first + 2] %}
    <column>
      <heading>{{ chart.title }}</heading>
      <table size="7">
        <tr><th>Size<br/>{{ unit.size }}</th><th>ID<br/>{{ unit.small }}</th><th>Cold<br/>{{ unit.flow }}</th><th>Cold, tank<br/>WSFU</th><th>Cold, valve<br/>WSFU</th><th>Hot<br/>{{ unit.flow }}</th><th>Hot<br/>WSFU</th></tr>
        {% for r in chart.rows %}<tr><td>{{ r.size }}</td><td>{{ r.bore }}</td><td>{{ r.cold_flow }}</td><td>{{ r.cold_tank }}</td><td>{{ r.cold_valve }}</td><td>{{ r.hot_flow }}</td><td>{{ r.hot }}</td></tr>{% endfor %}
      </table>
      {% if code.valves_accumulate %}<p size="7">Accumulated flush valve units take the tank column.</p>{% endif %}
    </column>
    {% endfor %}
  </columns>
  {% endfor %}
  <p size="7.5">The most that each size carries within the uniform rate, at no more than {{ project.max_velocity_cold }} cold and {{ project.max_velocity_hot }} hot, or the code's limit where that is lower.
    {% if size_chart.smaller %}<b>The chart is for comparison only, and the segment schedule governs.</b> These segments are smaller than it gives: {{ size_chart.smaller }}. The pressure at every outlet is calculated at the scheduled sizes.{% else %}No scheduled size is smaller than the chart gives.{% endif %}
    {% if end_uses %}With the Water Demand Calculator, read the flows and not the fixture units.{% endif %}</p>
</section>
{% endif %}
