{% if longest_waits or pumps %}
<section title="Hot water (advice)">
  {% if pumps %}
    <heading>Recirculation</heading>
    <table>
      <tr><th align="left">Starts on</th><th align="right">Heat loss<br/>{{ unit.heat }}</th><th align="right">Heat-loss flow<br/>{{ unit.flow }}</th><th>Pump flow<br/>{{ unit.flow }}</th><th>Pump head<br/>{{ unit.length }}</th><th>Pump head<br/>{{ unit.pressure }}</th><th align="right">Leaves at<br/>{{ unit.temperature }}</th><th align="right">Returns at<br/>{{ unit.temperature }}</th><th>Rule of thumb<br/>{{ unit.flow }}</th></tr>
      {% for r in like_pumps %}<tr><td>{{ r.heater }}{{ r.others }}</td><td>{{ r.heat }}</td><td>{{ r.heat_flow }}</td><td><b>{{ r.flow }}</b></td><td><b>{{ r.head }}</b></td><td>{{ r.pressure }}</td><td>{{ r.leaving }}</td><td>{{ r.returning }}</td><td>{{ r.rule_of_thumb }}</td></tr>{% endfor %}
    </table>
    <table size="7">
      <tr><th align="left">Loop turns at</th><th align="left">Into return</th><th align="right">Heat-loss flow<br/>{{ unit.flow }}</th><th>Balancing valve flow<br/>{{ unit.flow }}</th><th align="left">Governed by</th><th>Valve drop<br/>{{ unit.pressure }}</th><th align="right">Loop loss<br/>{{ unit.pressure }}</th><th align="right">Temperature<br/>{{ unit.temperature }}</th></tr>
      {% for r in like_loops %}<tr><td>{{ r.start }}{{ r.others }}</td><td>{{ r.back }}</td><td>{{ r.heat_flow }}</td><td>{{ r.flow }}</td><td>{{ r.governed_by }}</td><td>{{ r.valve }}</td><td>{{ r.friction }}</td><td>{{ r.temperature }}</td></tr>{% endfor %}
    </table>
    <table size="7">
      <tr><th align="left">Segment</th><th>System</th><th>Size<br/>{{ unit.size }}</th><th align="right">Length<br/>{{ unit.length }}</th><th>Insulation<br/>{{ unit.small }}</th><th align="right">Heat loss<br/>{{ unit.heat }}</th><th>Flow<br/>{{ unit.flow }}</th><th align="right">Velocity<br/>{{ unit.velocity }}</th><th align="right">Friction<br/>{{ unit.pressure }}</th><th align="right">Leaves at<br/>{{ unit.temperature }}</th></tr>
      {% for r in like_circulated %}<tr><td>{{ r.id }}{{ r.others }}</td><td>{{ r.system }}</td><td>{{ r.size }}</td><td>{{ r.length }}</td><td>{{ r.insulation }}</td><td>{{ r.heat }}</td><td>{{ r.flow }}</td><td>{{ r.velocity }}</td><td>{{ r.friction }}</td><td>{{ r.leaving }}</td></tr>{% endfor %}
    </table>
    <table size="7">
      <tr><th align="left">Device in a loop</th><th align="left">Segment</th><th>Design flow<br/>{{ unit.flow }}</th><th align="right">Loss at it<br/>{{ unit.pressure }}</th><th>Circulation flow<br/>{{ unit.flow }}</th><th align="right">Loss at it<br/>{{ unit.pressure }}</th></tr>
      {% for r in like_loop_devices %}<tr><td>{{ r.tag }}</td><td>{{ r.segment }}{{ r.others }}</td><td>{{ r.design_flow }}</td><td>{{ r.design_loss }}</td><td>{{ r.flow }}</td><td>{{ r.loss }}</td></tr>{% endfor %}
    </table>
    <p size="7.5">Heat loss in Btu/h for each foot = (the pipe's mean water temperature − the air's, in °F) ÷ [ln(D/d)/2πk + ln(J/D)/(2π × 0.02) + 12/(π × 1.761 × J)], with the inside diameter d, the outside diameter D and J = D + 2 × the insulation, all in inches.
      {% for r in materials %}{{ r.name }}: {% if r.conductivity %}k = {{ r.conductivity }}{% else %}the first term is left out{% endif %}, and D for each size is {{ r.outside }}. {% endfor %}</p>
    <p size="7.5">A loop starts at the nearest heater or mixing valve upstream, at its setting. A device's loss is scaled as the flow squared; on a return, a fixed loss is the one at the circulation flow. Heat-loss flow in {{ unit.flow }} = heat loss in {{ unit.heat }} ÷ ({% if unit.flow == "gpm" %}500{% else %}4181{% endif %} × the drop in {{ unit.temperature }}), with a drop of {{ temperature_drop }} and air at {{ project.ambient_temperature }}. At a tee it splits in proportion to the heat loss beyond, and loops share a return's loss equally. Each loop is then raised to at least {{ min_loop_flow }}, and each pipe carries the sum of its loops. A loop's loss is in its pipe, its devices and the pump's check valve. The head is the worst loop's loss + {{ project.balancing_valve_loss }} for its open balancing valve, and each valve drops the head less its loop's loss.{% if like_circulated | length < circulated | length %} Like pipes share a line, with the figures of one, or their range.{% endif %}
      The rule of thumb, from Uponor's Plumbing Design Assistance Manual (PDAM), is {% if unit.flow == "gpm" %}1/2 gpm for each riser up to 1 in, 1 gpm up to 1-1/2 in and 2 gpm above that, plus 1 gpm{% else %}0.0315 L/s for each riser up to DN25, 0.0631 L/s up to DN40 and 0.126 L/s above that, plus 0.0631 L/s{% endif %} for each 20 fixtures or part of 20.</p>
  {% endif %}
  {% if longest_waits %}
    {% set mixed = "110 °F" if unit.flow == "gpm" else "43.33 °C" %}
    <heading>Wait for hot water</heading>
    <table size="7">
      <tr><th align="left">Fixture</th><th align="left">Segment</th><th>Length<br/>{{ unit.length }}</th><th>Volume<br/>{{ unit.volume }}</th><th>Fixture flow<br/>{{ unit.flow }}</th><th>Hot share</th><th>Hot flow<br/>{{ unit.flow }}</th><th>Wait<br/>s</th></tr>
      {% for r in longest_waits %}<tr tone="{{ r.tone }}"><td>{{ r.tag }}</td><td>{{ r.segment }}</td><td>{{ r.length }}</td><td>{{ r.volume }}</td><td>{{ r.fixture_flow }}</td><td>{{ r.share }}</td><td>{{ r.flow }}</td><td>{{ r.seconds }}</td></tr>{% endfor %}
    </table>
    <p size="7.5">Wait = {% if unit.flow == "gpm" %}60 × {% endif %}the volume from the heater or the nearest circulated pipe ÷ the hot flow. The hot share mixes to {{ mixed }}: ({{ mixed }} − cold) / (hot − cold). A fixture's flow is its own, else from {{ code.flow_table }} or the Water Demand Calculator.{% if code.hot_length %} {{ code.hot_length }}{% endif %}
      {% if wait_count > longest_waits | length %}These are the {{ longest_waits | length }} longest of {{ wait_count }}.{% endif %}</p>
  {% endif %}
</section>
{% endif %}
