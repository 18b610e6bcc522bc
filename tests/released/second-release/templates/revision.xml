<section title="Revision">
  {% if revision.unchanged %}
    <p>No input, size or margin has changed since the earlier run.</p>
  {% else %}
    <table>
      <tr><th>Result</th><th>Before</th><th>After</th></tr>
      {% for r in revision.results %}<tr><td>{{ r.name }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td></tr>{% endfor %}
    </table>
    <table>
      <tr><th>Input changed</th><th>Before</th><th>After</th></tr>
      {% for r in revision.inputs %}<tr><td>{{ r.name }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td></tr>{% endfor %}
    </table>
    <table>
      <tr><th>Equipment changed</th><th>Before</th><th>After</th></tr>
      {% for r in revision.equipment %}<tr><td>{{ r.name }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td></tr>{% endfor %}
    </table>
    {% if not revision.sizes %}<p>No size has changed.</p>{% endif %}
    <table>
      <tr><th>Size changed</th><th>Before {{ unit.size }}</th><th>After {{ unit.size }}</th></tr>
      {% for r in revision.sizes %}<tr><td>{{ r.name }}</td><td>{% if r.before %}{{ r.before }}{% else %}new{% endif %}</td><td>{% if r.after %}{{ r.after }}{% else %}removed{% endif %}</td></tr>{% endfor %}
    </table>
    <table>
      <tr><th>Margin changed</th><th>Before, {{ unit.pressure }}</th><th>After, {{ unit.pressure }}</th></tr>
      {% for r in revision.margins[:12] %}<tr tone="{{ r.tone }}"><td>{{ r.name }}</td><td>{{ r.before }}</td><td>{{ r.after }}</td></tr>{% endfor %}
    </table>
    {% if revision.margins | length > 12 %}<p size="7.5" tone="quiet">These are the 12 least of {{ revision.margins | length }} margins that changed.</p>{% endif %}
  {% endif %}
</section>
