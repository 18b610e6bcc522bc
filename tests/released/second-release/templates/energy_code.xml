{% if hot_water_volumes %}
<section title="Energy code">
  <heading>Hot water pipe volume</heading>
  <table size="6.6">
    <tr><th align="left">Fixture</th><th align="left">Segment</th><th align="left">From</th><th align="left">Length at ID<br/>{{ unit.length }} at {{ unit.small }}</th><th>Length<br/>{{ unit.length }}</th><th>Volume<br/>{{ hot_water_volume_unit }}</th><th>Limit<br/>{{ hot_water_volume_unit }}</th><th>Result</th></tr>
    {% for r in hot_water_volumes %}{% if r.tone == "warning" or loop.index <= 15 %}<tr tone="{{ r.tone }}"><td>{{ r.tag }}</td><td>{{ r.segment }}</td><td>{{ r.from }}</td><td>{{ r.pipe }}</td><td>{{ r.length }}</td><td>{{ r.volume }}</td><td>{{ r.limit }}</td><td><b>{{ r.result }}</b></td></tr>{% endif %}{% endfor %}
  </table>
  <p size="7.5">{{ hot_water_volume_remark }}
    {% if hot_water_volumes | length > 15 %}Past the 15 highest against their limits, only those that are over are printed, of {{ hot_water_volumes | length }} in all.{% endif %}</p>
</section>
{% endif %}
